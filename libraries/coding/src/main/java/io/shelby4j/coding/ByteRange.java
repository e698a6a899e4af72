package io.shelby4j.coding;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The bytes of a chunk from {@code start} up to, but not including, {@code end}. */
public record ByteRange(int start, int end) {
    public ByteRange {
        if (start < 0 || end <= start) {
            throw new IllegalArgumentException("[" + start + ", " + end + ") is not a range of bytes");
        }
    }

    public int length() {
        return end - start;
    }

    /** The same bytes as sorted ranges that neither overlap nor touch. */
    public static List<ByteRange> merge(List<ByteRange> ranges) {
        List<ByteRange> sorted = new ArrayList<>(ranges);
        sorted.sort(Comparator.comparingInt(ByteRange::start));
        List<ByteRange> merged = new ArrayList<>();
        for (ByteRange next : sorted) {
            if (merged.isEmpty() || merged.getLast().end < next.start) {
                merged.add(next);
            } else {
                ByteRange last = merged.removeLast();
                merged.add(new ByteRange(last.start, Math.max(last.end, next.end)));
            }
        }
        return List.copyOf(merged);
    }

    void requireWithin(int chunkBytes) {
        if (end > chunkBytes) {
            throw new IllegalArgumentException(
                    "[" + start + ", " + end + ") is outside a chunk of " + chunkBytes + " bytes");
        }
    }
}
