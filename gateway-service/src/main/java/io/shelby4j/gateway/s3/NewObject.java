package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.lifecycle.Lifecycle;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a write says of the object that it makes, read and checked before any of its bytes are. */
record NewObject(Attributes attributes, @Nullable CustomerKey customerKey) {
    private static final String USER_METADATA = "x-amz-meta-";
    private static final int MAX_METADATA_BYTES = 2048;
    private static final List<String> KEPT_HEADERS = List.of(
            "content-type",
            "content-disposition",
            "content-language",
            "cache-control",
            "expires",
            "x-amz-website-redirect-location");

    static NewObject from(Call call, Backend backend) {
        Fields headers = call.headers();
        backend.namespace().view(call.bucket(), call.key()); // Checks the key's length.
        if (call.versionId() != null) {
            throw S3Error.InvalidArgument.because("A write cannot choose its version id.");
        }
        if (!requireNonNullElse(headers.get("x-amz-storage-class"), "STANDARD").equals("STANDARD")) {
            throw S3Error.InvalidStorageClass.exception();
        }
        Acl acl = backend.acls().forNewObject(headers, call.bucket(), call.user());
        if (headers.has("x-amz-acl") || !headers.startingWith("x-amz-grant-").isEmpty()) {
            call.requireNotForbidden(Action.PutObjectAcl);
        }
        Map<String, String> tags = call.context().tags();
        if (!tags.isEmpty()) {
            call.requireNotForbidden(Action.PutObjectTagging);
        }
        CustomerKey key = Encryption.forWriting(headers);
        Attributes attributes =
                new Attributes(acl, keptHeaders(headers), tags, null, null, key == null ? null : key.newFingerprint());
        return new NewObject(ObjectLock.requested(call, attributes), key);
    }

    /** The answer to any request that made a version. */
    static S3Response describe(Call call, Version version, S3Response response) {
        Lifecycle.of(call.bucket().config())
                .expiryOf(version)
                .ifPresent(expiry -> response.header("x-amz-expiration", expiry.asHeader()));
        return Encryption.describe(call.headers(), version.attributes(), response)
                .header("x-amz-version-id", version.id().equals(Version.NULL_ID) ? null : version.id());
    }

    private static Map<String, String> keptHeaders(Fields headers) {
        Map<String, String> kept = new TreeMap<>(headers.startingWith(USER_METADATA));
        int metadataBytes = kept.entrySet().stream()
                .mapToInt(field -> field.getKey().length()
                        - USER_METADATA.length()
                        + field.getValue().length())
                .sum();
        if (metadataBytes > MAX_METADATA_BYTES) {
            throw S3Error.MetadataTooLarge.exception();
        }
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
