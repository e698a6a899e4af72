package io.shelby4j.coding;

/**
 * For each cell, the one contiguous range of its bytes that a plan needs. Adding a range extends it, including any gap
 * between the two.
 */
final class CellRanges {
    private final short[] starts = new short[Grid.CELLS];
    private final short[] ends = new short[Grid.CELLS];

    boolean has(int cell) {
        return ends[cell] > 0;
    }

    int start(int cell) {
        return starts[cell];
    }

    int end(int cell) {
        return ends[cell];
    }

    void cover(int cell, int start, int end) {
        starts[cell] = (short) (has(cell) ? Math.min(starts[cell], start) : start);
        ends[cell] = (short) Math.max(ends[cell], end);
    }
}
