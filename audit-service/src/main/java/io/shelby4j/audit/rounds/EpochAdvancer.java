package io.shelby4j.audit.rounds;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.protocol.audit.Draw;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;

/** Advances the epoch when a round is over. Every operator does this, so the network depends on no single one. */
final class EpochAdvancer {
    /**
     * This many transactions can score and seat about 5,000 well-behaved providers. The next call does any that remain.
     */
    private static final int MAX_STEPS = 1000;

    private final OwnProviders providers;

    EpochAdvancer(OwnProviders providers) {
        this.providers = providers;
    }

    /**
     * Each provider waits a pseudo-random time of up to a quarter of a round. Usually only one then pays for the
     * transaction, and the others see that it has been sent.
     *
     * @param epoch absent until the first epoch has started
     */
    void advanceIfDue(Optional<Epoch> epoch, Instant now, Duration round) {
        long stepIndex = epoch.map(running -> running.number() * (Epochs.SCORING + 1) + running.step())
                .orElse(0L);
        OwnProvider first =
                Collections.min(providers.all(), Comparator.comparing(provider -> delay(provider, stepIndex, round)));
        Instant due = epoch.map(running -> running.startedAt().plus(running.isRound() ? round : Duration.ZERO))
                .orElse(Instant.EPOCH);
        if (now.isBefore(due.plus(delay(first, stepIndex, round)))) {
            return;
        }
        try {
            for (int step = 0; step < MAX_STEPS; step++) {
                if (first.account().advanceEpoch().value().isRound()) {
                    return;
                }
            }
        } catch (ContractAbort e) {
            // This error means that another operator has already advanced the epoch.
            if (e.error() != ContractError.ROUND_NOT_OVER) {
                throw e;
            }
        }
    }

    private static Duration delay(OwnProvider provider, long stepIndex, Duration round) {
        return Duration.ofNanos(Draw.below(
                round.toNanos() / 4,
                ByteBuffer.wrap(provider.address().toBytes()).getLong(),
                stepIndex));
    }
}
