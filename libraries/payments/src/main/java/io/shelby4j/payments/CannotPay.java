package io.shelby4j.payments;

/** Thrown when the payer declines to pay. A refusal by the payee is a {@link PaymentRefused}. */
public final class CannotPay extends RuntimeException {
    private static final long serialVersionUID = 1;

    public enum Reason {
        /** The purchase would exceed the spending limit. */
        LIMIT,
        /** The channel needs a top-up. */
        DEPOSIT,
        /** The payee demands payment for reads that it did not deliver. */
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
