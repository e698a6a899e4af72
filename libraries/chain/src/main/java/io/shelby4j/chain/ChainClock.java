package io.shelby4j.chain;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;
import reactor.core.publisher.Mono;

/**
 * The chain's time, estimated as this machine's clock plus the last measured offset. Reading it never waits for the
 * chain. It is therefore wrong for a few seconds after either clock jumps, and keeps the last offset while the chain is
 * unreachable.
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
            measureOffset();
        }
        return local.instant().plus(correction);
    }

    /** Measures the offset. An answer is ignored if it was slow, or if the local clock jumped meanwhile. */
    private void measureOffset() {
        Instant asked = local.instant();
        chain.timeout(FRESHNESS).onErrorComplete().subscribe(answer -> {
            Instant answered = local.instant();
            if (Duration.between(asked, answered).abs().compareTo(FRESHNESS) <= 0) {
                correction = Duration.between(answered, answer);
            }
        });
    }
}
