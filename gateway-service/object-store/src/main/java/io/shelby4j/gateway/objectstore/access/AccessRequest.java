package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import org.jspecify.annotations.Nullable;

/**
 * Something that someone is trying to do.
 *
 * @param key empty for an action on the bucket
 * @param object what is said of the object or upload acted on, if the action is on one that exists
 */
public record AccessRequest(
        Action action, Bucket bucket, String key, @Nullable Attributes object, ConditionContext context) {
    String resource() {
        return Policy.ARN_PREFIX + bucket.name() + (key.isEmpty() ? "" : "/" + key);
    }

    @Nullable
    String user() {
        return context.caller().userId();
    }
}
