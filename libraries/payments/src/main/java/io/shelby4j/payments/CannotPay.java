package io.shelby4j.payments;

/** The payer itself will not pay. */
public final class CannotPay extends RuntimeException {
    private static final long serialVersionUID = 1;

    public enum Reason {
        /** The spending limit would be passed. */
        LIMIT,
        /** The channel needs a top-up. */
        DEPOSIT,
        /** The payee wants money for what it did not deliver. */
        DISPUTE
    }

    private final Reason reason;

    CannotPay(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
