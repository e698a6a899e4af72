package io.shelby4j.gateway.blobs;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Slot;

/**
 * The part of a read that lies in one data chunk.
 *
 * @param blobOffset where its first byte stands in the blob
 */
record Piece(int chunkset, Slot slot, ByteRange range, long blobOffset) {
    /** The piece that starts at {@code offset} and goes as far towards {@code end} as its chunk does. */
    static Piece at(BlobLayout layout, long offset, long end) {
        int chunkset = (int) (offset / BlobLayout.CHUNKSET_BYTES);
        int inChunkset = (int) (offset % BlobLayout.CHUNKSET_BYTES);
        int chunkBytes = layout.chunkBytes(chunkset);
        int start = inChunkset % chunkBytes;
        int length = (int) Math.min(chunkBytes - start, end - offset);
        return new Piece(chunkset, new Slot(inChunkset / chunkBytes), new ByteRange(start, start + length), offset);
    }

    long blobEnd() {
        return blobOffset + range.length();
    }
}
