package io.shelby4j.payments;

/**
 * A payee's refusal of a payment. The payee throws it, it travels as an HTTP 402, and the payer's client throws it
 * again.
 */
public final class PaymentRefused extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient PaymentDemand demand;

    public PaymentRefused(PaymentDemand demand) {
        super(demand.reason().description() + " (" + demand.reason() + ")", null, false, false);
        this.demand = demand;
    }

    public PaymentDemand demand() {
        return demand;
    }
}
