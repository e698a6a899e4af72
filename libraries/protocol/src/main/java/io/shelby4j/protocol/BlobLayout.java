package io.shelby4j.protocol;

/**
 * How a blob of {@code size} bytes is cut into chunksets and chunks.
 *
 * <p>The Merkle root commits to neither the size nor the depth of the tree. A verifier must take both from a layout
 * that comes from the blob's record on the chain.
 */
public record BlobLayout(long size, Encoding encoding) {
    public static final int DATA_CHUNKS = 10;
    public static final int FULL_CHUNK_BYTES = 1 << 20;
    public static final int CHUNKSET_BYTES = DATA_CHUNKS * FULL_CHUNK_BYTES;
    /** Every chunk's length is a multiple of this. */
    public static final int BLOCK_BYTES = 16 << 10;

    /** The data in one row, which is the block at the same position in each slot. An open blob grows by whole rows. */
    public static final int ROW_BYTES = DATA_CHUNKS * BLOCK_BYTES;

    public static final long MAX_SIZE = 128L << 30;

    public BlobLayout {
        if (size < 0 || size > MAX_SIZE) {
            throw new IllegalArgumentException("a blob holds 0 bytes to 128 GiB, not " + size + " bytes");
        }
    }

    /** The empty blob has one chunkset, of zeros. */
    public int chunksets() {
        return (int) Math.max(1, Math.ceilDiv(size, CHUNKSET_BYTES));
    }

    /** How many of the blob's own bytes lie in this chunkset; the rest is zeros. */
    public int dataBytes(int chunkset) {
        if (chunkset < 0 || chunkset >= chunksets()) {
            throw new IllegalArgumentException("no chunkset " + chunkset + " in a blob of " + chunksets());
        }
        return (int) Math.min(CHUNKSET_BYTES, size - (long) chunkset * CHUNKSET_BYTES);
    }

    /** The length of each of this chunkset's 16 chunks. */
    public int chunkBytes(int chunkset) {
        int blocks = Math.max(1, Math.ceilDiv(dataBytes(chunkset), ROW_BYTES));
        return encoding == Encoding.STANDARD ? FULL_CHUNK_BYTES : blocks * BLOCK_BYTES;
    }

    /** The bytes that one slot keeps: one chunk of every chunkset. */
    public long slotBytes() {
        int last = chunksets() - 1;
        return (long) last * FULL_CHUNK_BYTES + chunkBytes(last);
    }
}
