package io.shelby4j.coding;

import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;

/** A plan to rebuild missing bytes: fetch {@link #reads}, then {@link #run}. It may be shared and run many times. */
public sealed interface Recovery permits Plan {
    /** What to fetch from each source chunk: at most 256 sorted ranges that neither overlap nor touch. */
    Map<Integer, List<ByteRange>> reads();

    /**
     * Puts the wanted bytes in their place. Source chunks are only read; the others may be written anywhere.
     *
     * @param chunks 16 whole chunks, in which the reads stand at their own offsets; the rest may be garbage
     */
    void run(List<MemorySegment> chunks);
}
