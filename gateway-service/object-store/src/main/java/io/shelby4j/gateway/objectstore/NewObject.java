package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.objectstore.access.AclRules;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Retention;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a writer asks a new object to be, apart from its bytes.
 *
 * @param headers returned with the object, such as its content type and its user metadata
 * @param grants the ACL's grants; absent if the writer asks for no ACL
 * @param offeredToBucketOwner whether the writer asked for the canned ACL {@code bucket-owner-full-control}
 * @param customerKey the writer's own key (SSE-C), if it sent one
 */
public record NewObject(
        Map<String, String> headers,
        Map<String, String> tags,
        @Nullable List<Acl.Grant> grants,
        boolean offeredToBucketOwner,
        @Nullable Retention retention,
        @Nullable Boolean legalHold,
        @Nullable CustomerKey customerKey) {
    /** The names of user metadata start with this. */
    public static final String USER_METADATA = "x-amz-meta-";

    private static final int MAX_METADATA_BYTES = 2048;

    /** A private object with no tags, no lock and no key of the writer's. */
    public static NewObject withHeaders(Map<String, String> headers) {
        return new NewObject(headers, Map.of(), null, false, null, null, null);
    }

    /** Checks that the caller may create this object at the target, and returns the attributes to store with it. */
    Attributes authorize(Target at) {
        Target target = at.withTags(tags);
        target.require(Action.PutObject);
        Acl acl = AclRules.forNewObject(target.bucket(), target.actor(), grants, offeredToBucketOwner);
        if (grants != null) {
            target.requireNotDenied(Action.PutObjectAcl);
        }
        if (!tags.isEmpty()) {
            target.requireNotDenied(Action.PutObjectTagging);
        }
        if (metadataBytes() > MAX_METADATA_BYTES) {
            throw ObjectError.MetadataTooLarge.exception();
        }
        ObjectLock.authorizeNew(target, retention, legalHold);
        return new Attributes(
                acl, headers, tags, retention, legalHold, customerKey == null ? null : customerKey.newFingerprint());
    }

    private int metadataBytes() {
        return headers.entrySet().stream()
                .filter(header -> header.getKey().startsWith(USER_METADATA))
                .mapToInt(header -> header.getKey().length()
                        - USER_METADATA.length()
                        + header.getValue().length())
                .sum();
    }
}
