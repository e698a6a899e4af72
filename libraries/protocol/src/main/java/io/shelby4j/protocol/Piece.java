package io.shelby4j.protocol;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Merkle;
import java.nio.ByteBuffer;

/**
 * The part of a read that lies in one data chunk.
 *
 * @param blobOffset the offset of its first byte in the blob
 */
public record Piece(int chunkset, Slot slot, ByteRange range, long blobOffset) {
    /**
     * Returns the piece that starts at {@code offset}, and stops at {@code end} or at the end of its chunk, whichever
     * comes first.
     */
    public static Piece at(BlobLayout layout, long offset, long end) {
        int chunkset = (int) (offset / BlobLayout.CHUNKSET_BYTES);
        int inChunkset = (int) (offset % BlobLayout.CHUNKSET_BYTES);
        int chunkBytes = layout.chunkBytes(chunkset);
        int start = inChunkset % chunkBytes;
        int length = (int) Math.min(chunkBytes - start, end - offset);
        return new Piece(chunkset, new Slot(inChunkset / chunkBytes), new ByteRange(start, start + length), offset);
    }

    /** Returns a piece as {@link #at} does, but widened to whole samples so that it can be proved. */
    public static Piece provable(BlobLayout layout, long offset, long end) {
        return at(
                layout,
                offset - offset % Merkle.SAMPLE_BYTES,
                Math.ceilDiv(end, Merkle.SAMPLE_BYTES) * Merkle.SAMPLE_BYTES);
    }

    /** How many chunks a read from {@code start} up to {@code end} touches, which is what it is charged for. */
    public static long count(BlobLayout layout, long start, long end) {
        return start >= end
                ? 0
                : at(layout, end - 1, end).ordinal() - at(layout, start, end).ordinal() + 1;
    }

    public long blobEnd() {
        return blobOffset + range.length();
    }

    /**
     * Returns the bytes of this piece that lie between the blob offsets {@code start} and {@code end}. {@code answer}
     * must begin with the piece's bytes.
     */
    public ByteBuffer trim(byte[] answer, long start, long end) {
        long from = Math.max(start, blobOffset);
        return ByteBuffer.wrap(answer, (int) (from - blobOffset), (int) (Math.min(end, blobEnd()) - from));
    }

    private long ordinal() {
        return (long) chunkset * BlobLayout.DATA_CHUNKS + slot.index();
    }
}
