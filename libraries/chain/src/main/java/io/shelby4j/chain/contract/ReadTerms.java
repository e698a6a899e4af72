package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Amount;
import java.time.Duration;

/** The terms on which reads are paid. A channel keeps those it was opened with. */
@MoveModule
public interface ReadTerms {
    /**
     * What the admin may tune.
     *
     * @param chunkPrice what a provider is paid for each chunk that it touches
     * @param creditWindow how far a payee serves ahead of the vouchers
     * @param cacheSharePercent the part of a cache hit's fee that is due to the blob's providers
     * @param closeNotice how long a payee has to redeem once the payer has asked to close
     */
    record Terms(Amount chunkPrice, Amount creditWindow, long cacheSharePercent, Duration closeNotice) {}

    record SetTerms(long chunkPrice, long creditWindow, long cacheSharePercent, Duration closeNotice) implements Call {}

    record GetTerms() implements View<Terms> {}

    record TermsChangedEvent(Terms terms) implements Event {}
}
