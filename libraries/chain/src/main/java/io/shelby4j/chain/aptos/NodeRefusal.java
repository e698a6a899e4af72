package io.shelby4j.chain.aptos;

import io.shelby4j.chain.ChainException;
import java.time.Duration;

/** A node's answer with an error status. */
public final class NodeRefusal extends ChainException {
    private static final long serialVersionUID = 1;

    private final int status;
    private final String errorCode;
    private final Duration retryAfter;

    NodeRefusal(int status, String errorCode, String message, Duration retryAfter) {
        super("the node answered " + status + (errorCode.isEmpty() ? "" : " " + errorCode) + ": " + message
                + (status == 401 || status == 403 ? "; check the API key" : ""));
        this.status = status;
        this.errorCode = errorCode;
        this.retryAfter = retryAfter;
    }

    public int status() {
        return status;
    }

    /** Aptos's {@code error_code}, such as {@code mempool_is_full}; empty if a proxy answered. */
    public String errorCode() {
        return errorCode;
    }

    /** Whether the message contains this VM status, such as {@code TRANSACTION_EXPIRED}. */
    public boolean names(String vmStatus) {
        return String.valueOf(getMessage()).contains(vmStatus);
    }

    Duration retryAfter() {
        return retryAfter;
    }

    /** Whether the node did not process the request, because of a rate limit or a full mempool. */
    boolean busy() {
        return status == 429 || status == 507;
    }
}
