package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;

/** The rewards that providers have earned and not yet withdrawn. */
@MoveModule
public interface Earnings {
    record WithdrawEarnings() implements Call {}

    /** Pays the admin the slashed stakes, and the rewards forfeited through low scores. */
    record WithdrawForfeits() implements Call {}

    record GetEarnings(Address account) implements View<Amount> {}

    record EarningsWithdrawnEvent(Address account, Amount amount) implements Event {}

    record ForfeitsWithdrawnEvent(Address account, Amount amount) implements Event {}
}
