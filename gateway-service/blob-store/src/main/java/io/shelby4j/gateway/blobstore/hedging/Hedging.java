package io.shelby4j.gateway.blobstore.hedging;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;

/**
 * Decides when a read is late enough to be raced against a rebuild.
 *
 * <p>No byte is stored twice, so a hedge cannot just ask another replica. It fetches from ten other providers and
 * decodes, which costs ten times the bytes of the request that it covers. Three rules keep that rare:
 *
 * <ol>
 * <li>A request is late at three times the 95th percentile of recent requests of its size. That follows the network's
 *     distance and the gateway's own load, so a network that is slow all over is not hedged.
 * <li>Hedges are paid from a budget that fills with a few percent of the bytes fetched. When everything is suddenly
 *     late, the budget runs out and hedging stops feeding the overload. Only a request that is twenty times late, and
 *     so more likely lost than slow, is hedged without it.
 * <li>A provider that loses a race is avoided for a while (see {@link SlowProviderBackoff}), so one that is frozen costs one wait now and
 *     then, not one for each read.
 * </ol>
 */
public final class Hedging {
    private static final int LATE_FACTOR = 3;
    private static final int LOST_FACTOR = 20;
    private static final int SMALL_BYTES = 128 << 10;
    private static final long FIRST_DELAY_NANOS = Duration.ofMillis(500).toNanos();

    /** Enough for a dozen rebuilds of a whole chunkset, as when a host with several providers stops. */
    static final long MAX_BUDGET_BYTES = 128L << 20;

    private final HedgingSettings settings;
    private final LongSupplier nanos;
    private final RecentLatency small = new RecentLatency();
    private final RecentLatency large = new RecentLatency();
    private final AtomicLong budgetBytes = new AtomicLong(MAX_BUDGET_BYTES);
    private final LongAdder hedges = new LongAdder();

    public Hedging(HedgingSettings settings, LongSupplier nanos) {
        this.settings = settings;
        this.nanos = nanos;
    }

    public boolean asksEveryone() {
        return settings.policy() == HedgingSettings.Policy.EVERYONE;
    }

    public long hedges() {
        return hedges.sum();
    }

    public SlowProviderBackoff newBackoff() {
        return new SlowProviderBackoff(nanos);
    }

    public StragglerTimeout newStragglerTimeout() {
        return new StragglerTimeout(settings.writePatience());
    }

    /** Starts timing a request for this many bytes. The outcome updates the provider's backoff. */
    public Watch watch(int bytes, SlowProviderBackoff provider) {
        Watch watch = new Watch(bytes, provider);
        provider.asked(watch.delayNanos);
        return watch;
    }

    /** The timer of one request. */
    public final class Watch {
        private final int bytes;
        private final SlowProviderBackoff provider;
        private final RecentLatency peers;
        private final long began = nanos.getAsLong();
        private final long delayNanos;
        private long nextDecision;

        private Watch(int bytes, SlowProviderBackoff provider) {
            this.bytes = bytes;
            this.provider = provider;
            this.peers = bytes <= SMALL_BYTES ? small : large;
            long usual = peers.high();
            this.delayNanos =
                    Math.max(settings.leastDelay().toNanos(), usual < 0 ? FIRST_DELAY_NANOS : LATE_FACTOR * usual);
            this.nextDecision = began + delayNanos;
        }

        /** How long to wait for the answer before asking {@link #shouldHedge}. */
        public long waitNanos() {
            return settings.policy() == HedgingSettings.Policy.ADAPTIVE
                    ? Math.max(0, nextDecision - nanos.getAsLong())
                    : Long.MAX_VALUE;
        }

        /** Returns whether to start a hedge now. If so, its cost is taken from the budget. */
        public boolean shouldHedge(long costBytes) {
            if (waitNanos() > 0) {
                return false;
            }
            long now = nanos.getAsLong();
            nextDecision = now + delayNanos;
            boolean hedge = budgetBytes.getAndUpdate(left -> left < costBytes ? left : left - costBytes) >= costBytes
                    || now - began >= LOST_FACTOR * delayNanos;
            if (hedge) {
                hedges.increment();
            }
            return hedge;
        }

        public void answered() {
            peers.add(nanos.getAsLong() - began);
            budgetBytes.updateAndGet(
                    left -> Math.min(MAX_BUDGET_BYTES, left + (long) bytes * settings.budgetPercent() / 100));
            provider.answered();
        }

        /**
         * Records that the bytes arrived from other providers first. That counts against this provider only if it was
         * late.
         */
        public void lost() {
            if (nanos.getAsLong() - began >= delayNanos) {
                provider.lost(began);
            }
        }
    }
}
