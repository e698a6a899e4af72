package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.protocol.Amount;
import java.util.List;

/** The scores and rewards of an epoch. */
@MoveModule
public interface Scoring {
    /**
     * One seat's result.
     *
     * @param score in millionths
     * @param auditors the seat numbers of its auditors
     * @param passed the passes that each of them reported
     */
    record ProviderScoredEvent(
            long epoch,
            long seat,
            long score,
            Amount reward,
            List<Long> auditors,
            List<Long> passed,
            List<Amount> auditorRewards)
            implements Event {}
}
