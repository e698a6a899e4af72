package io.shelby4j.gateway.blobstore.hedging;

import java.time.Duration;

/**
 * How long a write waits for one provider after a quorum has answered. A provider that is left out must later rebuild
 * its chunks, so one that is usually on time builds up credit that covers an occasional delay. One that is always last
 * uses up its credit, and is then left out.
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
