package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Piece;
import io.shelby4j.protocol.Slot;
import java.util.Optional;

/**
 * Consecutive rows of an appendable blob that were written together. A row is one block in each slot.
 *
 * <p>A run is cut into <i>stripes</i> of 64 rows, of which the last may be shorter. A stripe's bytes fill its rows of slot
 * 0, then of slot 1, and so on, so a provider holds up to a mebibyte of consecutive bytes. The network knows nothing of
 * this, since each row is coded by itself. Offsets here count the blob's bytes in the order in which they were written.
 */
public record Run(int firstRow, int rows) {
    public static final int STRIPE_ROWS = BlobLayout.FULL_CHUNK_BYTES / BlobLayout.BLOCK_BYTES;

    public long start() {
        return (long) firstRow * BlobLayout.ROW_BYTES;
    }

    public long end() {
        return (long) (firstRow + rows) * BlobLayout.ROW_BYTES;
    }

    /** Returns one run for both, if that puts every byte in the same place. */
    public Optional<Run> followedBy(Run next) {
        return rows % STRIPE_ROWS == 0 && next.firstRow == firstRow + rows
                ? Optional.of(new Run(firstRow, rows + next.rows))
                : Optional.empty();
    }

    /** Returns the stripe that has the byte at this offset. */
    Run stripeAt(long offset) {
        int before = (int) ((offset - start()) / BlobLayout.CHUNKSET_BYTES) * STRIPE_ROWS;
        return new Run(firstRow + before, Math.min(STRIPE_ROWS, rows - before));
    }

    /**
     * Returns the piece that starts at {@code offset}, and stops at {@code end} or where the next slot's bytes begin. Its
     * range counts from the chunk in which the stripe begins, and may go on into the next chunk.
     */
    public Piece piece(long offset, long end) {
        Run stripe = stripeAt(offset);
        int width = stripe.slotBytes();
        int inStripe = (int) (offset - stripe.start());
        int start = stripe.startInChunk() + inStripe % width;
        int length = (int) Math.min(width - inStripe % width, end - offset);
        return new Piece(
                stripe.firstRow / STRIPE_ROWS,
                new Slot(inStripe / width),
                new ByteRange(start, start + length),
                offset);
    }

    /** For a stripe, the inverse of {@link #piece}: returns the offset of the byte at this position of a data slot's chunk. */
    long offsetOf(Slot slot, int position) {
        return start() + (long) slot.index() * slotBytes() + position - startInChunk();
    }

    int startInChunk() {
        return firstRow % STRIPE_ROWS * BlobLayout.BLOCK_BYTES;
    }

    int slotBytes() {
        return rows * BlobLayout.BLOCK_BYTES;
    }
}
