package io.shelby4j.gateway.nativeapi;

import io.shelby4j.gateway.http.Response;
import java.nio.ByteBuffer;
import tools.jackson.databind.json.JsonMapper;

/** The native API's kinds of response. */
final class Responses {
    private Responses() {}

    /** A response without a body that states no length, unless the caller sets one. */
    static Response empty(int status) {
        return Response.status(status).body(sink -> sink.accept(ByteBuffer.allocate(0)));
    }

    static Response json(Object value) {
        return json(200, value);
    }

    static Response json(int status, Object value) {
        return Response.status(status)
                .body("application/json", JsonMapper.shared().writeValueAsBytes(value));
    }
}
