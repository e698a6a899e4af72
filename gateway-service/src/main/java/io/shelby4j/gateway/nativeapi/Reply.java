package io.shelby4j.gateway.nativeapi;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.springframework.http.HttpHeaders;
import tools.jackson.databind.json.JsonMapper;

/** A status, headers, and a body that is produced as the client takes it. */
record Reply(int status, Map<String, String> headers, Body body) {
    /** It is always closed. */
    interface Body extends AutoCloseable {
        /** The sink returns once the socket has taken the bytes. */
        void writeTo(Consumer<ByteBuffer> sink);

        @Override
        default void close() {}
    }

    static Reply of(int status, Body body) {
        return new Reply(status, new HashMap<>(), body);
    }

    static Reply empty(int status) {
        return of(status, sink -> sink.accept(ByteBuffer.allocate(0)));
    }

    static Reply bytes(int status, String contentType, byte[] bytes) {
        return of(status, sink -> sink.accept(ByteBuffer.wrap(bytes)))
                .with(HttpHeaders.CONTENT_TYPE, contentType)
                .with(HttpHeaders.CONTENT_LENGTH, bytes.length);
    }

    static Reply json(Object value) {
        return json(200, value);
    }

    static Reply json(int status, Object value) {
        return bytes(status, "application/json", JsonMapper.shared().writeValueAsBytes(value));
    }

    Reply with(String header, Object value) {
        headers.put(header, value.toString());
        return this;
    }
}
