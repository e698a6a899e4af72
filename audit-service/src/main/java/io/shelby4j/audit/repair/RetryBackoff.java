package io.shelby4j.audit.repair;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;

/** Exponential backoff for tasks that fail, because every attempt costs money. */
final class RetryBackoff<K> {
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(2);
    private static final Duration MAX_PAUSE = Duration.ofMinutes(10);
    private static final int MAX_TASKS = 200_000;
    private static final int PERSISTENT_FAILURES = 3;

    private final Map<K, Failures> history = Caffeine.newBuilder()
            .maximumSize(MAX_TASKS)
            .expireAfterWrite(Duration.ofDays(1))
            .<K, Failures>build()
            .asMap();
    private final Clock clock;

    private record Failures(int count, Instant lastAt, Duration pause) {}

    RetryBackoff(Clock clock) {
        this.clock = clock;
    }

    /** The elapsed time is taken as an absolute value, so that a clock that is set back does not postpone a task. */
    boolean isDue(K task) {
        Failures past = history.get(task);
        return past == null
                || Duration.between(past.lastAt(), clock.instant()).abs().compareTo(past.pause()) >= 0;
    }

    int failures(K task) {
        Failures past = history.get(task);
        return past == null ? 0 : past.count();
    }

    /** Records a failure. The first one may be transient, so it is followed by no pause. */
    void failed(K task) {
        int before = failures(task);
        Duration pause = FIRST_PAUSE.multipliedBy((1L << Math.min(before, 20)) - 1);
        history.put(
                task, new Failures(before + 1, clock.instant(), pause.compareTo(MAX_PAUSE) < 0 ? pause : MAX_PAUSE));
    }

    void reset(K task) {
        history.remove(task);
    }

    /** Returns whether the task has failed too often for the cause to be transient. */
    boolean keepsFailing(K task) {
        return failures(task) >= PERSISTENT_FAILURES;
    }
}
