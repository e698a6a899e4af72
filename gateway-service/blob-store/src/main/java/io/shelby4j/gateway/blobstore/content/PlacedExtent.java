package io.shelby4j.gateway.blobstore.content;

/** An extent, and the offset in its content at which it starts. */
public record PlacedExtent(Extent extent, long start) {
    public boolean covers(long from, long to) {
        return start <= from && to <= start + extent.length();
    }

    /** Returns the part that lies between two offsets of the content. */
    public Slice slice(long from, long to) {
        long offset = Math.max(0, from - start);
        return new Slice(extent, offset, Math.min(extent.length(), to - start) - offset);
    }
}
