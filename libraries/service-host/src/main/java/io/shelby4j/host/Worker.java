package io.shelby4j.host;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A background job. Its rounds run one at a time on a virtual thread, so they may block. A round that fails is logged,
 * and the next one tries again.
 *
 * @param pause the time between the end of one round and the start of the next
 * @param prelude another worker, which is given a round just before each that this one's timer starts, and may fail
 */
public record Worker(
        String name,
        Duration pause,
        Runnable round,
        @Nullable String prelude) {
    public Worker(String name, Duration pause, Runnable round) {
        this(name, pause, round, null);
    }

    public Worker after(String other) {
        return new Worker(name, pause, round, other);
    }
}
