package io.shelby4j.sdk;

import io.shelby4j.chain.ContractAbort;
import io.shelby4j.payments.CannotPay;
import io.shelby4j.payments.SpendingLimit;
import io.shelby4j.protocol.Amount;
import java.util.function.Supplier;

/** The spending limit, which storage and reads share. */
record Budget(SpendingLimit limit) {
    /**
     * Runs a transaction that pays the cost, unless that would exceed the limit. One that the contract refuses costs
     * nothing.
     */
    <T> T spendOn(Amount cost, Supplier<T> transaction) {
        try {
            limit.take(cost);
        } catch (CannotPay e) {
            throw overLimit(e);
        }
        try {
            return transaction.get();
        } catch (ContractAbort e) {
            limit.giveBack(cost);
            throw e;
        }
    }

    static ShelbyException overLimit(CannotPay refusal) {
        return new ShelbyException(ShelbyException.Kind.OVER_LIMIT, String.valueOf(refusal.getMessage()));
    }
}
