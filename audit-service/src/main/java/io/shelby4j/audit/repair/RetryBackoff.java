package io.shelby4j.audit.repair;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;

/** Remembers what has failed, so that what keeps failing is tried ever more rarely. Every attempt costs money. */
final class RetryBackoff<K> {
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(2);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(10);
    private static final int MAX_REMEMBERED = 200_000;
    private static final int FAILURES_OF_THE_STUBBORN = 3;

    private final Map<K, Setback> retryBackoff = Caffeine.newBuilder()
            .maximumSize(MAX_REMEMBERED)
            .expireAfterWrite(Duration.ofDays(1))
            .<K, Setback>build()
            .asMap();
    private final Clock clock;

    private record Setback(int failures, Instant at, Duration pause) {}

    RetryBackoff(Clock clock) {
        this.clock = clock;
    }

    /** A clock that has gone back must not put it off. */
    boolean isDue(K task) {
        Setback setback = retryBackoff.get(task);
        return setback == null
                || Duration.between(setback.at(), clock.instant()).abs().compareTo(setback.pause()) >= 0;
    }

    int failures(K task) {
        Setback setback = retryBackoff.get(task);
        return setback == null ? 0 : setback.failures();
    }

    /** The first failure may have been an accident, and is followed by no pause. */
    void failed(K task) {
        int before = failures(task);
        Duration pause = FIRST_PAUSE.multipliedBy((1L << Math.min(before, 20)) - 1);
        retryBackoff.put(
                task,
                new Setback(before + 1, clock.instant(), pause.compareTo(LONGEST_PAUSE) < 0 ? pause : LONGEST_PAUSE));
    }

    void forget(K task) {
        retryBackoff.remove(task);
    }

    /** Whether it has failed too often for that to have been an accident. */
    boolean isStubborn(K task) {
        return failures(task) >= FAILURES_OF_THE_STUBBORN;
    }
}
