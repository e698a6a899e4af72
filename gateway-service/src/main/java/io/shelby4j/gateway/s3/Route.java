package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.s3.wire.S3Response;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One operation and the requests that select it.
 *
 * @param selector the query parameter that names it; empty for the plain method
 * @param action what must be allowed before the operation runs; absent if it depends on what the operation finds or
 *     reads, in which case the operation asks
 */
record Route(
        String method,
        Target target,
        String selector,
        @Nullable Action action,
        Function<Call, S3Response> operation) {
    enum Target {
        BUCKET,
        KEY
    }
}
