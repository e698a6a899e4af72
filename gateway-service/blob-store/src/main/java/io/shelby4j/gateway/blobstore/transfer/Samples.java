package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.ChunkRead;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Converts between byte ranges of a chunk and sets of whole samples, which are what a proof covers. */
final class Samples {
    private Samples() {}

    static BitSet of(List<ByteRange> ranges) {
        BitSet samples = new BitSet();
        ranges.forEach(range ->
                samples.set(range.start() / Merkle.SAMPLE_BYTES, Math.ceilDiv(range.end(), Merkle.SAMPLE_BYTES)));
        return samples;
    }

    static boolean covers(BitSet held, BitSet needed) {
        BitSet lacking = (BitSet) needed.clone();
        lacking.andNot(held);
        return lacking.isEmpty();
    }

    /**
     * Returns the runs of samples as ranges. If there are too many for one request, the last range spans all the rest.
     */
    static List<ByteRange> ranges(BitSet samples) {
        List<ByteRange> ranges = new ArrayList<>();
        int start = samples.nextSetBit(0);
        while (start >= 0) {
            int end = ranges.size() == ChunkRead.MAX_RANGES - 1 ? samples.length() : samples.nextClearBit(start);
            ranges.add(new ByteRange(start * Merkle.SAMPLE_BYTES, end * Merkle.SAMPLE_BYTES));
            start = samples.nextSetBit(end);
        }
        return ranges;
    }
}
