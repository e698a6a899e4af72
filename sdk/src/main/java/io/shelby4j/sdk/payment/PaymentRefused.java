package io.shelby4j.sdk.payment;

/** A 402. A payee throws it, and the payer's client throws it again. */
public final class PaymentRefused extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient Demand demand;

    public PaymentRefused(Demand demand) {
        super(demand.reason().description() + " (" + demand.reason() + ")", null, false, false);
        this.demand = demand;
    }

    public Demand demand() {
        return demand;
    }
}
