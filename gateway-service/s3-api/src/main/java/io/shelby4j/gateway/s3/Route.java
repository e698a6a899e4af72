package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.access.Action;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One operation, and the requests that select it.
 *
 * @param selector the query parameter that names the operation; empty for the plain method
 * @param action checked before the request is parsed, so that a caller without access gets 403 and its body is never read.
 *     It is absent if access depends on what the operation finds. Either way, the object store checks access itself.
 */
record Route(
        String method,
        Scope scope,
        String selector,
        @Nullable Action action,
        Function<S3Call, Response> operation) {
    enum Scope {
        BUCKET,
        KEY
    }
}
