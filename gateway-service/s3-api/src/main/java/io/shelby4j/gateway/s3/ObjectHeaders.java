package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.HttpDates;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.http.UriText;
import io.shelby4j.gateway.objectstore.NewObject;
import io.shelby4j.gateway.objectstore.documents.Tags;
import io.shelby4j.gateway.objectstore.documents.Timestamps;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.lifecycle.Lifecycle;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Retention;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The headers in which a request describes a new object, and those in which a response describes a stored one. */
final class ObjectHeaders {
    private static final String LOCK_MODE = "x-amz-object-lock-mode";
    private static final String LOCK_UNTIL = "x-amz-object-lock-retain-until-date";
    private static final String LEGAL_HOLD = "x-amz-object-lock-legal-hold";
    private static final List<String> KEPT_HEADERS = List.of(
            "content-type",
            "content-disposition",
            "content-language",
            "cache-control",
            "expires",
            "x-amz-website-redirect-location");

    private ObjectHeaders() {}

    static NewObject parse(S3Call call, AclFormat acls) {
        Fields headers = call.headers();
        if (call.versionId() != null) {
            throw ObjectError.InvalidArgument.because("A write cannot choose its version id.");
        }
        if (!requireNonNullElse(headers.get("x-amz-storage-class"), "STANDARD").equals("STANDARD")) {
            throw ObjectError.InvalidStorageClass.exception();
        }
        Optional<Acl> acl =
                acls.requestedIn(headers, call.target().actor(), call.bucket().owner());
        CustomerKey key = EncryptionHeaders.forWriting(headers);
        String mode = headers.get(LOCK_MODE);
        String hold = headers.get(LEGAL_HOLD);
        if ((mode != null) != headers.has(LOCK_UNTIL)
                || (mode != null && !List.of("GOVERNANCE", "COMPLIANCE").contains(mode))
                || (hold != null && !List.of("ON", "OFF").contains(hold))) {
            throw ObjectError.InvalidArgument.because(
                    "A lock is a mode (GOVERNANCE or COMPLIANCE) with a date, or a legal hold (ON or OFF).");
        }
        return new NewObject(
                keptHeaders(headers),
                call.target().context().tags(),
                acl.map(Acl::grants).orElse(null),
                "bucket-owner-full-control".equals(headers.get("x-amz-acl")),
                mode == null ? null : retention(Retention.Mode.valueOf(mode), headers.get(LOCK_UNTIL)),
                hold == null ? null : hold.equals("ON"),
                key);
    }

    /** Reads {@code x-amz-tagging}. */
    static Map<String, String> tags(@Nullable String header) {
        try {
            return Tags.checked(UriText.parseQuery(requireNonNullElse(header, "")), Tags.MAX_ON_OBJECT);
        } catch (RefusedException e) {
            throw e.error() == ObjectError.InvalidURI
                    ? ObjectError.InvalidArgument.because("x-amz-tagging must be URL-encoded UTF-8.")
                    : e;
        }
    }

    static Retention retention(Retention.Mode mode, @Nullable String until) {
        return new Retention(
                mode,
                Timestamps.parseIso(until)
                        .orElseThrow(() -> ObjectError.InvalidArgument.because(
                                "The retention date must be in the future, in ISO 8601.")));
    }

    /** Adds the version's id, its encryption and its expiry to the answer to a request that wrote or read it. */
    static Response describe(S3Call call, Version version, Response response) {
        Lifecycle.of(call.bucket().config())
                .expiryOf(version)
                .ifPresent(expiry -> response.header(
                        "x-amz-expiration",
                        "expiry-date=\"" + HttpDates.format(expiry.at()) + "\", rule-id=\""
                                + UriText.encode(expiry.ruleId()) + '"'));
        return EncryptionHeaders.describe(call.headers(), version.attributes(), response)
                .header("x-amz-version-id", version.id().equals(Version.NULL_ID) ? null : version.id());
    }

    static Response describeTagsAndLock(Attributes object, Response response) {
        Retention retention = object.retention();
        if (retention != null) {
            response.header(LOCK_MODE, retention.mode()).header(LOCK_UNTIL, retention.until());
        }
        if (object.legalHold() != null) {
            response.header(LEGAL_HOLD, object.legalHold() ? "ON" : "OFF");
        }
        return response.header(
                "x-amz-tagging-count",
                object.tags().isEmpty() ? null : object.tags().size());
    }

    private static Map<String, String> keptHeaders(Fields headers) {
        Map<String, String> kept = new TreeMap<>(headers.startingWith(NewObject.USER_METADATA));

        KEPT_HEADERS.forEach(name -> kept.compute(name, (_, _) -> headers.get(name)));
        // "aws-chunked" describes this transfer, not the object.
        String encoding = Stream.of(
                        requireNonNullElse(headers.get("content-encoding"), "").split(","))
                .filter(token -> !token.strip().equalsIgnoreCase("aws-chunked"))
                .collect(Collectors.joining(","))
                .strip();
        if (!encoding.isEmpty()) {
            kept.put("content-encoding", encoding);
        }
        return kept;
    }
}
