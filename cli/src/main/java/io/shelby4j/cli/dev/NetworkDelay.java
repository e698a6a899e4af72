package io.shelby4j.cli.dev;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The simulated latency between the providers and their callers.
 *
 * @param delay added to each round trip, half in each direction
 * @param jitter the most that is added on top of that, at random
 */
public record NetworkDelay(Duration delay, Duration jitter) {
    public static final NetworkDelay NONE = new NetworkDelay(Duration.ZERO, Duration.ZERO);

    long oneWayNanos() {
        return (delay.toNanos() + ThreadLocalRandom.current().nextLong(jitter.toNanos() + 1)) / 2;
    }
}
