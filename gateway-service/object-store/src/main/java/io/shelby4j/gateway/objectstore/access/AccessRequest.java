package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import org.jspecify.annotations.Nullable;

/**
 * An action that a caller is trying to take.
 *
 * @param key empty for an action on the bucket itself
 * @param object the attributes of the object or upload that is acted on, if the action is on one that exists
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
