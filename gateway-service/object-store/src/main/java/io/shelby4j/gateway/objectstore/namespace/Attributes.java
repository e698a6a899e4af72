package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.host.Columns;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The metadata of an object version.
 *
 * @param headers the headers that are returned with it, such as its content type and user metadata
 * @param legalHold absent if one was never set
 * @param customerKey the fingerprint of the client's own key, if it sent one
 */
public record Attributes(
        Acl acl,
        Map<String, String> headers,
        Map<String, String> tags,
        @Nullable Retention retention,
        @Nullable Boolean legalHold,
        @Nullable String customerKey) {

    static Attributes ownedBy(String owner) {
        return new Attributes(Acl.privateTo(owner), Map.of(), Map.of(), null, null, null);
    }

    public boolean isLocked(Instant now, boolean bypassGovernance) {
        return Boolean.TRUE.equals(legalHold) || (retention != null && retention.binds(now, bypassGovernance));
    }

    public Attributes withAcl(Acl changed) {
        return new Attributes(changed, headers, tags, retention, legalHold, customerKey);
    }

    public Attributes withTags(Map<String, String> changed) {
        return new Attributes(acl, headers, changed, retention, legalHold, customerKey);
    }

    public Attributes withLock(@Nullable Retention newRetention, @Nullable Boolean newLegalHold) {
        return new Attributes(acl, headers, tags, newRetention, newLegalHold, customerKey);
    }

    static Attributes from(Columns row) {
        return StoredJson.MAPPER.readValue(row.text("attributes"), Attributes.class);
    }

    String toJson() {
        return StoredJson.MAPPER.writeValueAsString(this);
    }

    /** Refuses a request unless it brings the client's key that these bytes were written with, or none if there was none. */
    public void requireKey(@Nullable CustomerKey key) {
        if ((key == null) != (customerKey == null)) {
            throw ObjectError.InvalidRequest.because(
                    key == null
                            ? "The object was stored with a key of the client's, which must be sent."
                            : "The object was not stored with a key of the client's.");
        }
        if (key != null && customerKey != null && !key.matches(customerKey)) {
            throw ObjectError.AccessDenied.because("The object was stored with another key.");
        }
    }
}
