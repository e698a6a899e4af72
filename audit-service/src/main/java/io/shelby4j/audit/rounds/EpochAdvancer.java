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
import reactor.core.publisher.Mono;

/** Advances the epoch when a round is over. Every operator does, so that none has to be relied on. */
final class EpochAdvancer {
    /** Enough to score and seat some 5,000 providers that score well. The next call goes on. */
    private static final int MAX_STEPS = 1000;

    private final OwnProviders providers;

    EpochAdvancer(OwnProviders providers) {
        this.providers = providers;
    }

    /**
     * Each provider waits a random part of a quarter round, so that one usually pays for the step and the others see it.
     *
     * @param epoch absent before the first
     */
    void advanceIfDue(Optional<Epoch> epoch, Instant now, Duration round) {
        long turn = epoch.map(running -> running.number() * (Epochs.SCORING + 1) + running.step())
                .orElse(0L);
        OwnProvider first =
                Collections.min(providers.all(), Comparator.comparing(provider -> delay(provider, turn, round)));
        Instant due = epoch.map(running -> running.startedAt().plus(running.isRound() ? round : Duration.ZERO))
                .orElse(Instant.EPOCH);
        if (now.isBefore(due.plus(delay(first, turn, round)))) {
            return;
        }
        Mono<Boolean> reachedRound = first.account()
                .advanceEpoch()
                .map(done -> done.value().isRound())
                .onErrorReturn(ContractAbort.is(ContractError.ROUND_NOT_OVER), true);
        reachedRound.repeat(MAX_STEPS).takeUntil(Boolean::booleanValue).blockLast();
    }

    private static Duration delay(OwnProvider provider, long turn, Duration round) {
        return Duration.ofNanos(Draw.below(
                round.toNanos() / 4,
                ByteBuffer.wrap(provider.address().toBytes()).getLong(),
                turn));
    }
}
