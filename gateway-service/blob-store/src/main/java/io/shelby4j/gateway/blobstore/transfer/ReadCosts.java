package io.shelby4j.gateway.blobstore.transfer;

import java.util.concurrent.atomic.LongAdder;

/**
 * Counts the bytes that reads have requested from providers, and the bytes that they needed. The difference is the cost
 * of hedges and rebuilds.
 */
public final class ReadCosts {
    final LongAdder needed = new LongAdder();
    final LongAdder asked = new LongAdder();

    public long neededBytes() {
        return needed.sum();
    }

    /** Counts cancelled requests in full. */
    public long askedBytes() {
        return asked.sum();
    }
}
