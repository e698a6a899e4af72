package io.shelby4j.gateway.nativeapi;

import io.shelby4j.gateway.http.Response;
import java.util.Map;

/** A refusal, with its status and a code that programs can rely on. */
final class NativeApiException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;
    private final String code;

    NativeApiException(int status, String code, String message) {
        super(message, null, false, false);
        this.status = status;
        this.code = code;
    }

    static NativeApiException invalid(String message) {
        return new NativeApiException(400, "invalid_request", message);
    }

    Response toResponse() {
        return Responses.json(status, Map.of("code", code, "error", String.valueOf(getMessage())));
    }
}
