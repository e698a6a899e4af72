package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.gateway.blobstore.append.Appends;
import io.shelby4j.gateway.blobstore.append.Placed;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.transfer.Run;
import io.shelby4j.host.ArrayPool;
import io.shelby4j.protocol.BlobLayout;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;

/**
 * Appends one body. It reads a stripe into memory while earlier stripes are on their way, so a slow client holds up no
 * other, and a stripe that fails can be sent again to another blob.
 *
 * <p>As much is in flight as the client sends in one round trip, up to a limit. A request's own share of the heap covers
 * two pieces, and further ones take spare memory. When there is none, stripes become smaller and fewer.
 */
final class AppendPipeline implements AutoCloseable {
    static final int PIECE_BYTES = Appends.MAX_BYTES / BlobLayout.DATA_CHUNKS;

    /** An object of this size is worth two transactions for blobs of its own. */
    private static final long OWN_BLOB_BYTES = 64 << 20;

    private static final int OWN_PIECES = 2;
    private static final int MAX_STRIPES_IN_FLIGHT = 4;

    private final Appends appends;
    private final SizedBlobWriter sized;
    private final HeapBudget heap;
    private final Hold hold;

    private final Deque<Stripe> inFlight = new ArrayDeque<>();
    private final List<Extent> extents = new ArrayList<>();
    private List<ByteBuffer> filling = new ArrayList<>();
    private int pieces;

    private record Stripe(List<ByteBuffer> pieces, CompletableFuture<Optional<Placed>> placed) {}

    AppendPipeline(Appends appends, SizedBlobWriter sized, HeapBudget heap, Hold hold) {
        this.appends = appends;
        this.sized = sized;
        this.heap = heap;
        this.hold = hold;
    }

    /** @param first the body's first piece, which has been read already */
    List<Extent> write(ByteBuffer first, Incoming body, ContentWriter.Position position) {
        filling.add(first);
        pieces = 1;
        long declared = body.declaredLength().orElse(Long.MAX_VALUE);
        long total = first.remaining();
        while (total < declared && filling.getLast().remaining() == PIECE_BYTES) {
            if (filling.size() == BlobLayout.DATA_CHUNKS || !tryTakePiece()) {
                send(position, body.declaredLength().orElse(total));
                while (inFlight.size() > MAX_STRIPES_IN_FLIGHT || !tryTakePiece()) {
                    collectOldest();
                }
            }
            filling.add(ByteBuffer.wrap(ArrayPool.take(PIECE_BYTES)));
            total += filling.getLast()
                    .limit(body.read(filling.getLast().array(), 0, PIECE_BYTES))
                    .remaining();
        }
        body.verify();
        if (filling.getFirst().hasRemaining()) {
            send(position, total);
        }
        while (!inFlight.isEmpty()) {
            collectOldest();
        }
        return extents;
    }

    private boolean tryTakePiece() {
        while (!inFlight.isEmpty() && inFlight.getFirst().placed().isDone()) {
            collectOldest();
        }
        boolean taken = pieces < OWN_PIECES || heap.tryTakeSpare(PIECE_BYTES);
        pieces += taken ? 1 : 0;
        return taken;
    }

    private void send(ContentWriter.Position position, long knownBytes) {
        UUID owner = knownBytes * position.part() >= OWN_BLOB_BYTES ? position.content() : null;
        inFlight.add(new Stripe(filling, appends.append(filling, owner, hold::add)));
        filling = new ArrayList<>();
    }

    private void collectOldest() {
        Stripe stripe = inFlight.getFirst();
        long length = stripe.pieces().stream().mapToLong(ByteBuffer::remaining).sum();
        Extent.InBlob place = await(stripe.placed())
                .orElseGet(() -> sized.write(ByteSource.of(stripe.pieces()), length, false, hold));
        inFlight.remove();
        stripe.pieces().stream().map(ByteBuffer::array).forEach(ArrayPool::giveBack);
        int before = spareBytes();
        pieces -= stripe.pieces().size();
        heap.releaseSpare(before - spareBytes());
        add(place, length);
    }

    /** Full stripes that follow one another in a blob make one extent. */
    private void add(Extent.InBlob place, long length) {
        Extent next = new Extent(place, length);
        if (!extents.isEmpty()
                && extents.getLast().place() instanceof Extent.InBlob last
                && last.run() != null
                && place.run() != null
                && last.blob().name().equals(place.blob().name())
                && last.offset() + extents.getLast().length() == place.offset()) {
            Optional<Run> joined = last.run().followedBy(place.run());
            if (joined.isPresent()) {
                next = new Extent(
                        new Extent.InBlob(last.blob(), last.offset(), joined.get()),
                        extents.removeLast().length() + length);
            }
        }
        extents.add(next);
    }

    static Optional<Extent.InBlob> await(CompletableFuture<Optional<Placed>> append) {
        try {
            return append.get()
                    .map(placed -> new Extent.InBlob(
                            new StoredBlob(placed.name(), placed.registration(), 0, placed.wrappedKey()),
                            placed.offset(),
                            placed.run()));
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new NetworkException("the request was cancelled");
        }
    }

    private int spareBytes() {
        return Math.max(0, pieces - OWN_PIECES) * PIECE_BYTES;
    }

    /** After a failure, the stripes that are still in flight keep their memory until they end. */
    @Override
    public void close() {
        int spare = spareBytes();
        var _ = CompletableFuture.allOf(inFlight.stream().map(Stripe::placed).toArray(CompletableFuture[]::new))
                .whenComplete((_, _) -> heap.releaseSpare(spare));
    }
}
