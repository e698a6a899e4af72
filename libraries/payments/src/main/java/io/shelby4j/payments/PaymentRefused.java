package io.shelby4j.payments;

/** A 402. A payee throws it, and the payer's client throws it again. */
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
