package io.shelby4j.gateway.s3.access;

import io.shelby4j.gateway.identity.User;
import io.shelby4j.gateway.s3.namespace.Attributes;
import io.shelby4j.gateway.s3.namespace.Bucket;
import org.jspecify.annotations.Nullable;

/**
 * Something that someone is trying to do.
 *
 * @param key empty for an action on the bucket
 * @param object what is said of the object or upload acted on, if the action is on one that exists
 */
public record Attempt(
        Action action, Bucket bucket, String key, @Nullable Attributes object, Circumstances circumstances) {
    String resource() {
        return Policy.ARN_PREFIX + bucket.name() + (key.isEmpty() ? "" : "/" + key);
    }

    @Nullable
    String user() {
        User user = circumstances.signer().user();
        return user == null ? null : user.id();
    }
}
