package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;

/** The rewards that providers have earned and not yet taken. */
@MoveModule
public interface Earnings {
    record WithdrawEarnings() implements Call {}

    /** By the admin: slashed stakes, and the rewards that low scores lost. */
    record WithdrawForfeits() implements Call {}

    record GetEarnings(Address account) implements View<Amount> {}

    record EarningsWithdrawnEvent(Address account, Amount amount) implements Event {}

    record ForfeitsWithdrawnEvent(Address account, Amount amount) implements Event {}
}
