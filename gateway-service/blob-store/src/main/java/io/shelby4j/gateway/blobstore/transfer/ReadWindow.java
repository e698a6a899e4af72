package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.protocol.BlobLayout;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongSupplier;

/**
 * Decides how many pieces one download may have requested and not yet consumed, across all the blobs that it reads.
 *
 * <p>A stream's speed is at most the bytes in flight divided by the round trip, so distant providers need a larger window.
 * The window is a few pieces, plus as many as the client consumed in the last one and a half round trips. While the window
 * is what limits the client, it therefore grows with each round trip. For a slow client, or for nearby providers, it stays
 * small, so the gateway neither holds nor pays for bytes that may never be wanted.
 *
 * <p>The round trip is the shortest that this download has seen. An average would include time spent in queues, which a
 * larger window only makes longer. One thread uses a window.
 */
public final class ReadWindow {
    /** A download's own share of the heap covers this many pieces. Any more take spare memory, if there is some. */
    static final int MIN_PIECES = 4;

    static final int MAX_PIECES = 32;

    private static final int PIECE_BYTES = BlobLayout.FULL_CHUNK_BYTES;

    private final HeapBudget heap;
    private final LongSupplier nanos;

    /** When each of the most recent pieces was consumed, oldest first. */
    private final Deque<Long> consumedAt = new ArrayDeque<>();

    /** Zero until a provider has answered. */
    private long roundTripNanos;

    private int outstanding;
    private int sparePieces;

    public ReadWindow(HeapBudget heap) {
        this(heap, System::nanoTime);
    }

    ReadWindow(HeapBudget heap, LongSupplier nanos) {
        this.heap = heap;
        this.nanos = nanos;
    }

    /** How many pieces the client's speed and the providers' distance call for. */
    public int size() {
        long now = nanos.getAsLong();
        while (!consumedAt.isEmpty() && now - consumedAt.getFirst() >= roundTripNanos * 3 / 2) {
            consumedAt.remove();
        }
        return MIN_PIECES + consumedAt.size();
    }

    /** Returns whether another piece may be requested, and takes the memory for it if so. */
    public boolean reserve() {
        if (outstanding >= size()) {
            return false;
        }
        if (outstanding >= MIN_PIECES + sparePieces) {
            if (!heap.tryTakeSpare(PIECE_BYTES)) {
                return false;
            }
            sparePieces++;
        }
        return true;
    }

    /** Returns the spare memory that no outstanding piece needs. */
    public void trim() {
        int needed = Math.clamp(outstanding - MIN_PIECES, 0, sparePieces);
        if (needed < sparePieces) {
            heap.releaseSpare((sparePieces - needed) * PIECE_BYTES);
            sparePieces = needed;
        }
    }

    void addOutstanding(int pieces) {
        outstanding += pieces;
        trim();
    }

    void answered(long latencyNanos) {
        roundTripNanos = roundTripNanos == 0 ? latencyNanos : Math.min(roundTripNanos, latencyNanos);
    }

    void consumed() {
        consumedAt.add(nanos.getAsLong());
        if (consumedAt.size() > MAX_PIECES - MIN_PIECES) {
            consumedAt.remove();
        }
    }
}
