package io.shelby4j.gateway.rpc;

import java.util.Map;

/** A refusal, with its status and a code that programs can rely on. */
final class RpcException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;
    private final String code;

    RpcException(int status, String code, String message) {
        super(message, null, false, false);
        this.status = status;
        this.code = code;
    }

    static RpcException invalid(String message) {
        return new RpcException(400, "invalid_request", message);
    }

    Reply toReply() {
        return Reply.json(status, Map.of("code", code, "error", String.valueOf(getMessage())));
    }
}
