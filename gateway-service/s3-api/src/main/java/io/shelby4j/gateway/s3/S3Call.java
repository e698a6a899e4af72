package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.Numbers;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.Target;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.documents.XmlParser;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.auth.Signer;
import io.shelby4j.gateway.s3.wire.S3Request;
import org.jspecify.annotations.Nullable;

/**
 * An authenticated request to a bucket that exists.
 *
 * @param headers the request's headers, or the fields of a form that stand in for them
 */
record S3Call(S3Request request, Fields headers, Signer signer, Target target) {
    private static final int MAX_BUCKET_DOCUMENT_BYTES = 1 << 20;

    /** This limit is lower because the document is read before the object is found, and so before access is checked. */
    private static final int MAX_OBJECT_DOCUMENT_BYTES = 64 << 10;

    Bucket bucket() {
        return target.bucket();
    }

    /** Empty for a request to the bucket itself. */
    String key() {
        return target.key();
    }

    @Nullable
    String versionId() {
        return request.query("versionId");
    }

    String uploadId() {
        return request.query("uploadId", "");
    }

    int partNumber() {
        return Part.requireNumber(Numbers.natural(request.query("partNumber")).orElse(0));
    }

    boolean asksToBypassGovernance() {
        return headers.isTrue("x-amz-bypass-governance-retention");
    }

    Payload payload() {
        return Payload.of(request, signer);
    }

    byte[] body(int maxBytes) {
        return payload().withChecksum().readAll(maxBytes);
    }

    Xml document(String root) {
        return document(root, body(key().isEmpty() ? MAX_BUCKET_DOCUMENT_BYTES : MAX_OBJECT_DOCUMENT_BYTES));
    }

    static Xml document(String root, byte[] body) {
        Xml document = XmlParser.parse(body);
        if (!document.name().equals(root)) {
            throw ObjectError.MalformedXML.because("Expected " + root + ", not " + document.name() + ".");
        }
        return document;
    }

    /** Names the version that was acted on. */
    Response withVersionId(Version version, Response response) {
        return response.header("x-amz-version-id", shownId(bucket(), version));
    }

    /** A version's id as headers give it. In a bucket that has never had versioning, they give none. */
    static @Nullable String shownId(Bucket bucket, Version version) {
        boolean unversioned = bucket.config().versioning() == BucketConfig.Versioning.NEVER_ENABLED
                && version.id().equals(Version.NULL_ID);
        return unversioned ? null : version.id();
    }
}
