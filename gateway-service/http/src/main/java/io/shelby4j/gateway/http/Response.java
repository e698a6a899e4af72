package io.shelby4j.gateway.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.blobstore.content.ByteProducer;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerResponse;

/** A status, headers, and a body that is either in memory or streamed. */
public final class Response {
    private final int status;
    private final HttpHeaders headers = new HttpHeaders();
    private byte[] bytes = new byte[0];
    private @Nullable ByteProducer stream;

    private Response(int status) {
        this.status = status;
    }

    public static Response status(int status) {
        return new Response(status);
    }

    public static Response ok() {
        return status(200);
    }

    public static Response noContent() {
        return status(204);
    }

    public Response body(String contentType, String text) {
        return body(contentType, text.getBytes(UTF_8));
    }

    public Response body(String contentType, byte[] whole) {
        bytes = whole;
        return header(HttpHeaders.CONTENT_TYPE, contentType);
    }

    /** The caller sets the length, if it is known. The producer is closed whether or not the response is sent whole. */
    public Response body(ByteProducer producer) {
        stream = producer;
        return this;
    }

    /** Sets a header, unless the value is absent. */
    public Response header(String name, @Nullable Object value) {
        if (value != null) {
            headers.set(name, value.toString());
        }
        return this;
    }

    /** Sends the response, and returns the last write, which starts when it is subscribed to. */
    Mono<Void> send(HttpServerResponse socket, boolean headOnly) {
        try (ByteProducer producer = stream) {
            socket.status(status);
            if (producer == null) {
                socket.header(HttpHeaders.CONTENT_LENGTH, Integer.toString(bytes.length));
            }
            headers.forEach((name, values) -> socket.header(name, values.getFirst()));
            ResponseBody body = new ResponseBody(socket, headers.getContentLength());
            if (producer == null) {
                body.writeWhole(headOnly ? new byte[0] : bytes);
            } else if (headOnly) {
                body.writeHeadersOnly();
            } else {
                producer.writeTo(body::write);
            }
            return body.rest();
        }
    }
}
