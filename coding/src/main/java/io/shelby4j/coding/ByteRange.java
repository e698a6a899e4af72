package io.shelby4j.coding;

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
}
