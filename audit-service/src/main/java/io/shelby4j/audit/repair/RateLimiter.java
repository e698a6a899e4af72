package io.shelby4j.audit.repair;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Delays fetches so that together they stay within a rate. Idle time does not allow a later burst. */
final class RateLimiter {
    private final long bytesPerSecond;
    private final LongSupplier nanoTime;
    private long freeAtNanos;

    RateLimiter(long bytesPerSecond, LongSupplier nanoTime) {
        this.bytesPerSecond = bytesPerSecond;
        this.nanoTime = nanoTime;
        this.freeAtNanos = nanoTime.getAsLong();
    }

    /** Waits until a fetch of this size may start. */
    void acquire(int bytes) {
        try {
            Thread.sleep(reserve(bytes));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the repair rate limit", e);
        }
    }

    /** Reserves time for a fetch, and returns how long the fetch must wait. */
    synchronized Duration reserve(int bytes) {
        long now = nanoTime.getAsLong();
        long waitNanos = Math.max(0, freeAtNanos - now);
        freeAtNanos = now + waitNanos + TimeUnit.SECONDS.toNanos(bytes) / bytesPerSecond;
        return Duration.ofNanos(waitNanos);
    }
}
