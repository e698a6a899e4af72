package io.shelby4j.gateway.blobstore.recovery;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.github.benmanes.caffeine.cache.Ticker;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;

/**
 * Slows writers down when their load is putting the recovery log behind. The delay grows with the lag, until the log keeps up.
 * It does not apply while batches are failing, as when the chain is down, because slower writers would not help then.
 */
final class LogThrottle {
    private static final Duration MAX_DELAY = Duration.ofSeconds(2);
    private static final Duration MEASUREMENT_LIFE = Duration.ofSeconds(1);

    /** Each second of lag beyond the threshold delays every change by a twentieth of a second. */
    private static final int LAG_PER_DELAY = 20;

    private final Duration threshold;
    private final LoadingCache<Boolean, Duration> lag;
    private volatile boolean failing;

    /** @param oldestChange returns the age of the oldest change that has not been logged */
    LogThrottle(Duration threshold, Supplier<Duration> oldestChange, Ticker ticker) {
        this.threshold = threshold;
        this.lag = Caffeine.newBuilder()
                .expireAfterWrite(MEASUREMENT_LIFE)
                .ticker(ticker)
                .executor(Runnable::run)
                .build(_ -> oldestChange.get());
    }

    void batchEnded(boolean succeeded) {
        failing = !succeeded;
    }

    Duration delay() {
        Duration excess = lag.get(true).minus(threshold);
        if (!excess.isPositive()) {
            failing = false; // A batch has succeeded since, perhaps on another replica.
            return Duration.ZERO;
        }
        return failing ? Duration.ZERO : Collections.min(List.of(excess.dividedBy(LAG_PER_DELAY), MAX_DELAY));
    }
}
