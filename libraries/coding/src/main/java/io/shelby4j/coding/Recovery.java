package io.shelby4j.coding;

import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;

/** A plan to rebuild missing bytes: fetch {@link #reads}, then {@link #run}. It may be shared and run many times. */
public sealed interface Recovery permits Plan, BlockwisePlan {
    /** Returns what to fetch from each source chunk: sorted ranges that neither overlap nor touch. There are at most 256, except in a {@linkplain Clay#blockwise blockwise} repair. */
    Map<Integer, List<ByteRange>> reads();

    /**
     * Writes the wanted bytes at their offsets. Source chunks are only read, but any part of the others may be
     * overwritten.
     *
     * @param chunks 16 full-length chunks with the {@link #reads} at their own offsets; the other bytes may be anything
     */
    void run(List<MemorySegment> chunks);
}
