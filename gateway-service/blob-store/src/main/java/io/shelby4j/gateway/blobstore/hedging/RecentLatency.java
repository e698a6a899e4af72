package io.shelby4j.gateway.blobstore.hedging;

import java.util.Arrays;

/** The 95th percentile of the last few hundred answers. */
final class RecentLatency {
    static final int KEPT = 256;
    private static final int SORT_EVERY = 16;

    private final long[] samples = new long[KEPT];
    private long count;
    private volatile long high = -1;

    synchronized void add(long nanos) {
        samples[(int) (count++ % KEPT)] = nanos;
        if (count % SORT_EVERY == 0) {
            long[] sorted = Arrays.copyOf(samples, (int) Math.min(count, KEPT));
            Arrays.sort(sorted);
            high = sorted[(sorted.length - 1) * 95 / 100];
        }
    }

    /** Returns the percentile in nanoseconds, or a negative number until there are enough samples. */
    long high() {
        return high;
    }
}
