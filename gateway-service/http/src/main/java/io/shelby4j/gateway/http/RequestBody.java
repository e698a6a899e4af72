package io.shelby4j.gateway.http;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpRequest;

/** A request's body as a blocking stream. The socket is read only a little ahead of the reader. */
public final class RequestBody implements AutoCloseable {
    private static final int BUFFERS_AHEAD = 4;
    /** This is longer than any wait inside the gateway, because the body is not read during those waits either. */
    private static final Duration SILENCE_LIMIT = Duration.ofMinutes(2);

    private final ServerHttpRequest request;
    private @Nullable InputStream stream;

    public RequestBody(ServerHttpRequest request) {
        this.request = request;
    }

    /** The first call sends "100 Continue", so a client whose request is refused before then never sends its body. */
    public InputStream stream() {
        return stream(
                SILENCE_LIMIT,
                error -> (error instanceof TimeoutException ? ObjectError.RequestTimeout : ObjectError.IncompleteBody)
                        .exception());
    }

    /** @param onFailure returns what a read throws if the client falls silent or the connection breaks */
    public InputStream stream(Duration silenceLimit, Function<Throwable, RuntimeException> onFailure) {
        if (stream == null) {
            stream = DataBufferUtils.subscriberInputStream(
                    request.getBody().timeout(silenceLimit).onErrorMap(onFailure), BUFFERS_AHEAD);
        }
        return stream;
    }

    /** Whether the client may still be waiting for "100 Continue" before it sends the body. */
    boolean isWithheld() {
        return stream == null
                && "100-continue".equalsIgnoreCase(request.getHeaders().getFirst(HttpHeaders.EXPECT));
    }

    @Override
    public void close() throws IOException {
        if (stream != null) {
            stream.close();
        }
    }
}
