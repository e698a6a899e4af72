package io.shelby4j.audit.repair;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Spaces fetches out, so that together they keep to a rate. Time spent idle earns nothing. */
final class RateLimiter {
    private final long bytesPerSecond;
    private final LongSupplier nanoTime;
    private long freeAtNanos;

    RateLimiter(long bytesPerSecond, LongSupplier nanoTime) {
        this.bytesPerSecond = bytesPerSecond;
        this.nanoTime = nanoTime;
        this.freeAtNanos = nanoTime.getAsLong();
    }

    /** Books a fetch, and returns how long it must wait. */
    synchronized Duration book(int bytes) {
        long now = nanoTime.getAsLong();
        long waitNanos = Math.max(0, freeAtNanos - now);
        freeAtNanos = now + waitNanos + TimeUnit.SECONDS.toNanos(bytes) / bytesPerSecond;
        return Duration.ofNanos(waitNanos);
    }
}
