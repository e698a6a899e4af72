package io.shelby4j.payments;

import io.shelby4j.protocol.Amount;

/** A limit on the total that one or more payers may spend. */
public final class SpendingLimit {
    private final Amount limit;
    private Amount spent = Amount.ZERO;

    public SpendingLimit(Amount limit) {
        this.limit = limit;
    }

    public static SpendingLimit none() {
        return new SpendingLimit(new Amount(Long.MAX_VALUE));
    }

    /** Returns what has been spent, including the purchases in flight. */
    public synchronized Amount spent() {
        return spent;
    }

    public synchronized Amount left() {
        return limit.minus(spent);
    }

    /** Spends the amount, or throws {@link CannotPay} if that would exceed the limit. */
    public synchronized void take(Amount amount) {
        if (amount.isAbove(limit.minus(spent))) {
            throw new CannotPay(
                    CannotPay.Reason.LIMIT,
                    "the spending limit is %s; %s is spent, and this costs %s more".formatted(limit, spent, amount));
        }
        spent = spent.plus(amount);
    }

    /** Takes as much of the amount as the limit allows, and returns that. */
    synchronized Amount takeUpTo(Amount amount) {
        Amount taken = amount.min(limit.minus(spent));
        spent = spent.plus(taken);
        return taken;
    }

    public synchronized void giveBack(Amount amount) {
        spent = spent.minus(amount);
    }
}
