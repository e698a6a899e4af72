package io.shelby4j.sdk;

import java.io.IOException;

/** One gateway refused or failed a request. */
final class GatewayFailure extends IOException {
    private static final long serialVersionUID = 1;

    private final boolean retryable;

    /** Creates a permanent failure, which a retry at the same gateway would not fix. */
    GatewayFailure(String message) {
        this(message, false);
    }

    GatewayFailure(String message, boolean retryable) {
        super(message);
        this.retryable = retryable;
    }

    boolean isRetryable() {
        return retryable;
    }
}
