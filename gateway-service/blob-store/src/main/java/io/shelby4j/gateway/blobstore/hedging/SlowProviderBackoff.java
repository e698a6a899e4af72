package io.shelby4j.gateway.blobstore.hedging;

import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * Decides whether reads should avoid a provider that has been losing to hedges. The pause doubles with each loss in a
 * row. After the pause one read tries the provider again, and any answer ends the backoff.
 */
public final class SlowProviderBackoff {
    private static final long FIRST_PAUSE_NANOS = Duration.ofMillis(250).toNanos();
    private static final long LONGEST_PAUSE_NANOS = Duration.ofSeconds(8).toNanos();

    private final LongSupplier nanos;
    private long pauseNanos;
    private long lastLoss;
    private long avoidUntil;

    SlowProviderBackoff(LongSupplier nanos) {
        this.nanos = nanos;
    }

    public synchronized boolean isAvoided() {
        return pauseNanos > 0 && nanos.getAsLong() - avoidUntil < 0;
    }

    /**
     * If this request is the trial after a pause, other reads keep avoiding the provider until its outcome is known.
     */
    synchronized void asked(long delayNanos) {
        if (pauseNanos > 0 && !isAvoided()) {
            avoidUntil = nanos.getAsLong() + 2 * delayNanos;
        }
    }

    synchronized void answered() {
        pauseNanos = 0;
    }

    /** Requests that were in flight at the same time count as one loss. */
    synchronized void lost(long askedAt) {
        if (pauseNanos == 0 || askedAt - lastLoss >= 0) {
            pauseNanos = Math.clamp(2 * pauseNanos, FIRST_PAUSE_NANOS, LONGEST_PAUSE_NANOS);
            lastLoss = nanos.getAsLong();
            avoidUntil = lastLoss + pauseNanos;
        }
    }
}
