package io.shelby4j.audit.repair;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Remembers what has failed, so that what keeps failing is tried ever more rarely. Every attempt costs money. */
final class Setbacks<K> {
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(2);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(10);

    private final Map<K, Setback> setbacks = new ConcurrentHashMap<>();
    private final Clock clock;

    private record Setback(int failures, Instant retryAt) {}

    Setbacks(Clock clock) {
        this.clock = clock;
    }

    boolean isDue(K task) {
        Setback setback = setbacks.get(task);
        return setback == null || !clock.instant().isBefore(setback.retryAt());
    }

    int failures(K task) {
        Setback setback = setbacks.get(task);
        return setback == null ? 0 : setback.failures();
    }

    /** The first failure may have been an accident, and is followed by no pause. */
    void failed(K task) {
        int before = failures(task);
        Duration pause = FIRST_PAUSE.multipliedBy((1L << Math.min(before, 20)) - 1);
        setbacks.put(
                task,
                new Setback(
                        before + 1, clock.instant().plus(pause.compareTo(LONGEST_PAUSE) < 0 ? pause : LONGEST_PAUSE)));
    }

    void forget(K task) {
        setbacks.remove(task);
    }

    void keepOnly(Set<K> tasks) {
        setbacks.keySet().retainAll(tasks);
    }
}
