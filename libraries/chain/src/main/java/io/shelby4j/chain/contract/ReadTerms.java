package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Amount;
import java.time.Duration;

/** The terms on which reads are paid. A channel keeps the terms that it was opened with. */
@MoveModule
public interface ReadTerms {
    /**
     * The terms that the admin may change.
     *
     * @param chunkPrice the price of reading all or part of one chunk from a provider
     * @param creditWindow the most that a payee serves beyond what the vouchers cover
     * @param cacheSharePercent the part of a cache hit's fee that is due to the blob's providers
     * @param closeNotice how long a payee has to redeem once the payer has asked to close
     */
    record Terms(Amount chunkPrice, Amount creditWindow, long cacheSharePercent, Duration closeNotice) {}

    record SetTerms(long chunkPrice, long creditWindow, long cacheSharePercent, Duration closeNotice) implements Call {}

    record GetTerms() implements View<Terms> {}

    record TermsChangedEvent(Terms terms) implements Event {}
}
