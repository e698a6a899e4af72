package io.shelby4j.gateway.blobstore.hedging;

import java.time.Duration;

/**
 * How long a write waits for one provider once a quorum has answered. Leaving a provider out costs it a rebuild, so one
 * that is usually on time has credit for a hiccup. One that is always last uses its credit up, and is then left behind.
 */
public final class StragglerTimeout {
    private static final long LEAST_NANOS = Duration.ofMillis(100).toNanos();

    private final long mostCreditNanos;
    private long creditNanos;

    StragglerTimeout(Duration credit) {
        this.mostCreditNanos = credit.toNanos();
        this.creditNanos = mostCreditNanos;
    }

    /** @param quorumNanos how long the quorum took */
    public synchronized long allowNanos(long quorumNanos) {
        return creditNanos + Math.max(LEAST_NANOS, quorumNanos);
    }

    /** @param waitedNanos how long the provider was waited for after the quorum */
    public synchronized void record(long quorumNanos, long waitedNanos) {
        long change = waitedNanos <= quorumNanos ? quorumNanos : quorumNanos - waitedNanos;
        creditNanos = Math.clamp(creditNanos + change, 0, mostCreditNanos);
    }
}
