package io.shelby4j.sdk;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.ContractAbort;
import io.shelby4j.payments.CannotPay;
import io.shelby4j.payments.SpendingLimit;
import io.shelby4j.protocol.Amount;
import reactor.core.publisher.Mono;

/** The spending limit, which storage and reads share. */
record Budget(SpendingLimit limit) {
    /** Sends a call that pays the cost, unless that would pass the limit. A call that the contract refuses costs nothing. */
    <T> T spendOn(Amount cost, Mono<T> call) {
        try {
            limit.take(cost);
        } catch (CannotPay e) {
            throw overLimit(e);
        }
        return requireNonNull(
                call.doOnError(ContractAbort.class, _ -> limit.giveBack(cost)).block());
    }

    static ShelbyException overLimit(CannotPay refusal) {
        return new ShelbyException(ShelbyException.Kind.OVER_LIMIT, String.valueOf(refusal.getMessage()));
    }
}
