package io.shelby4j.gateway.objectstore;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.objectstore.access.AccessRequest;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.Authorizer;
import io.shelby4j.gateway.objectstore.access.Caller;
import io.shelby4j.gateway.objectstore.access.ConditionContext;
import io.shelby4j.gateway.objectstore.errors.DeleteMarkerException;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The bucket or key that a request acts on, together with who is asking. The entry points check access through it.
 *
 * @param key empty for a request to the bucket itself
 */
public record Target(Bucket bucket, String key, ConditionContext context) {
    public Target(Caller caller, Bucket bucket, String key) {
        this(bucket, key, new ConditionContext(caller));
    }

    /** The same caller, acting on another key. */
    public Target on(Bucket otherBucket, String otherKey) {
        return new Target(otherBucket, otherKey, context);
    }

    public Target withTags(Map<String, String> tags) {
        return new Target(bucket, key, context.withTags(tags));
    }

    /** The user in whose name things are created. An anonymous caller acts for the bucket's owner, who let it in. */
    public String actor() {
        return requireNonNullElse(context.caller().userId(), bucket.owner());
    }

    /** @param object the attributes of the object or upload that is acted on, if the action is on one that exists */
    public boolean may(Action action, @Nullable Attributes object) {
        return Authorizer.allows(new AccessRequest(action, bucket, key, object, context));
    }

    /** Refuses the request unless the action is allowed. An API can call this before it reads a request's body. */
    public void require(Action action) {
        require(action, null);
    }

    void require(Action action, @Nullable Attributes object) {
        if (!may(action, object)) {
            throw ObjectError.AccessDenied.exception();
        }
    }

    /** For what accompanies a write, such as its ACL, which is allowed with the write unless the policy denies it. */
    void requireNotDenied(Action action) {
        if (Authorizer.forbids(new AccessRequest(action, bucket, key, null, context))) {
            throw ObjectError.AccessDenied.exception();
        }
    }

    /** Returns the version to act on, if it is an object and the action is allowed on it. */
    Version requireObject(Action action, KeyView view, @Nullable String versionId) {
        return requireObject(action, view.version(versionId), versionId);
    }

    Version requireObject(Action action, Optional<Version> found, @Nullable String versionId) {
        if (found.isPresent() && !found.get().isDeleteMarker()) {
            withVersionId(versionId)
                    .require(action.onVersion(versionId), found.get().attributes());
            return found.get();
        }
        // Only a caller who could list the key is told that it is absent.
        new Target(bucket, "", context.withPrefix(key)).require(Action.ListBucket);
        if (found.isEmpty()) {
            throw (versionId == null ? ObjectError.NoSuchKey : ObjectError.NoSuchVersion).exception();
        }
        throw new DeleteMarkerException(
                versionId == null ? ObjectError.NoSuchKey : ObjectError.MethodNotAllowed,
                found.get().id());
    }

    Target withVersionId(@Nullable String versionId) {
        return new Target(bucket, key, context.withVersionId(versionId));
    }

    boolean bypassesGovernance(boolean requested) {
        return requested && may(Action.BypassGovernanceRetention, null);
    }

    Instant now() {
        return context.caller().now();
    }
}
