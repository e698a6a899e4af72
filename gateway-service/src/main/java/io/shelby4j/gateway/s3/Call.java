package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.objectstore.access.AccessRequest;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.Authorizer;
import io.shelby4j.gateway.objectstore.access.ConditionContext;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import io.shelby4j.gateway.s3.wire.Xml;
import io.shelby4j.gateway.s3.wire.XmlParser;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A request whose signer is known, to a bucket that exists.
 *
 * @param key empty for a request to the bucket
 */
record Call(Bucket bucket, String key, ConditionContext context) {
    private static final int MAX_BUCKET_DOCUMENT_BYTES = 1 << 20;
    /** Smaller, since it is read before the object is found, and so before its sender is known to be allowed. */
    private static final int MAX_OBJECT_DOCUMENT_BYTES = 64 << 10;

    S3Request request() {
        return context.request();
    }

    Fields headers() {
        return context.headers();
    }

    Instant now() {
        return context.now();
    }

    @Nullable
    User user() {
        return context.signer().user();
    }

    /** A stranger acts in the name of the bucket's owner, who let them. */
    String actor() {
        User user = user();
        return user == null ? bucket.owner() : user.id();
    }

    @Nullable
    String versionId() {
        return request().query("versionId");
    }

    Call on(Bucket otherBucket, String otherKey) {
        return new Call(otherBucket, otherKey, context);
    }

    Call withTags(Map<String, String> tags) {
        return new Call(bucket, key, context.withTags(tags));
    }

    Call withVersionId(@Nullable String versionId) {
        return new Call(bucket, key, context.withVersionId(versionId));
    }

    Payload payload() {
        return Payload.of(request(), context.signer());
    }

    byte[] body(int maxBytes) {
        return payload().withChecksum(null).readAll(maxBytes);
    }

    Xml document(String root) {
        return document(root, body(key.isEmpty() ? MAX_BUCKET_DOCUMENT_BYTES : MAX_OBJECT_DOCUMENT_BYTES));
    }

    static Xml document(String root, byte[] body) {
        Xml document = XmlParser.parse(body);
        if (!document.name().equals(root)) {
            throw S3Error.MalformedXML.because("Expected " + root + ", not " + document.name() + ".");
        }
        return document;
    }

    boolean may(Action action, @Nullable Attributes object) {
        return Authorizer.allows(new AccessRequest(action, bucket, key, object, context));
    }

    void require(Action action) {
        require(action, null);
    }

    void require(Action action, @Nullable Attributes object) {
        if (!may(action, object)) {
            throw S3Error.AccessDenied.exception();
        }
    }

    /** For what comes along with a write, such as its ACL: allowed with it, unless the policy says no. */
    void requireNotForbidden(Action action) {
        if (Authorizer.forbids(new AccessRequest(action, bucket, key, null, context))) {
            throw S3Error.AccessDenied.exception();
        }
    }

    /** The version to act on, if it is an object and the action is allowed on it. */
    Version require(Action action, KeyView view, @Nullable String versionId) {
        Optional<Version> found = view.version(versionId);
        if (found.isPresent() && !found.get().isDeleteMarker()) {
            withVersionId(versionId)
                    .require(action.onVersion(versionId), found.get().attributes());
            return found.get();
        }
        // That a key is absent is told only to those who could list it.
        new Call(bucket, "", context.withPrefix(key)).require(Action.ListBucket);
        if (found.isEmpty()) {
            throw (versionId == null ? S3Error.NoSuchKey : S3Error.NoSuchVersion).exception();
        }
        throw (versionId == null ? S3Error.NoSuchKey : S3Error.MethodNotAllowed)
                .exception()
                .withHeader("x-amz-delete-marker", "true")
                .withHeader("x-amz-version-id", found.get().id());
    }

    boolean bypassesGovernance() {
        return headers().isTrue("x-amz-bypass-governance-retention") && may(Action.BypassGovernanceRetention, null);
    }

    /** What {@code x-amz-version-id} says: nothing, in a bucket that has never had versioning. */
    @Nullable
    String shownId(Version version) {
        boolean unversioned = bucket.config().versioning() == BucketConfig.Versioning.NEVER_ENABLED
                && version.id().equals(Version.NULL_ID);
        return unversioned ? null : version.id();
    }
}
