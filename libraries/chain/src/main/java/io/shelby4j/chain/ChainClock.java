package io.shelby4j.chain;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;
import reactor.core.publisher.Mono;

/**
 * This machine's clock, corrected by how far it was from the chain's when last asked. It never waits for the chain, so it
 * is wrong for a few seconds after a jump, and keeps its last correction while the chain is away.
 */
public final class ChainClock implements InstantSource {
    private static final Duration FRESHNESS = Duration.ofSeconds(3);

    private final Clock local;
    private final Mono<Instant> chain;
    private final AtomicLong staleAtNanos = new AtomicLong(System.nanoTime());
    private volatile Duration correction = Duration.ZERO;

    public ChainClock(ShelbyContract contract, Clock local) {
        this.local = local;
        this.chain = Mono.defer(contract::now);
    }

    @Override
    public Instant instant() {
        long staleAt = staleAtNanos.get();
        long nanos = System.nanoTime();
        if (nanos - staleAt >= 0 && staleAtNanos.compareAndSet(staleAt, nanos + FRESHNESS.toNanos())) {
            compare();
        }
        return local.instant().plus(correction);
    }

    /** An answer that was slow, or that spans a jump, says nothing. */
    private void compare() {
        Instant asked = local.instant();
        chain.timeout(FRESHNESS).onErrorComplete().subscribe(answer -> {
            Instant answered = local.instant();
            if (Duration.between(asked, answered).abs().compareTo(FRESHNESS) <= 0) {
                correction = Duration.between(answered, answer);
            }
        });
    }
}
