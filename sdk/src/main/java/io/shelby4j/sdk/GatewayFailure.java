package io.shelby4j.sdk;

import java.io.IOException;

/** One gateway would not do what was asked. */
final class GatewayFailure extends IOException {
    private static final long serialVersionUID = 1;

    private final boolean passing;

    /** One that asking again will not mend. */
    GatewayFailure(String message) {
        this(message, false);
    }

    GatewayFailure(String message, boolean passing) {
        super(message);
        this.passing = passing;
    }

    boolean isPassing() {
        return passing;
    }
}
