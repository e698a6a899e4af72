package io.shelby4j.gateway.blobstore.transfer;

import static java.util.Objects.requireNonNull;

import io.shelby4j.coding.Clay;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Piece;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The read of one range of a blob, which yields authenticated pieces in order.
 *
 * <p>Each piece that is not in the cache is requested from the provider that holds it, as far ahead of the reader as
 * the {@link ReadWindow} allows, so a healthy read decodes nothing. When a request fails or is late, the rest of its
 * chunkset is rebuilt all at once, since decoding one chunk costs about as much as decoding six.
 */
public final class RangeRead implements Blobs.Download {
    private final ReadSources sources;
    private final ChunksetDecoder decoder;
    private final BlobLayout layout;
    private final long end;
    private final ReadStrategy strategy;
    private final ReadWindow window;

    private final Deque<Request> asked = new ArrayDeque<>();
    private final Deque<byte[]> rebuilt = new ArrayDeque<>();
    /** The offset of the first byte that is neither asked for nor rebuilt. */
    private long frontier;
    /**
     * The piece that the reader has now. Closing does not release it, since an interrupted write may still be reading
     * it.
     */
    private byte @Nullable [] given;

    /** How many of the window's outstanding pieces are this read's. */
    private int counted;

    private sealed interface Request {
        Piece piece();
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Cached(Piece piece, byte[] opened) implements Request {}

    private record Sent(Piece piece, ChunkFetch fetch) implements Request {}

    RangeRead(
            ReadSources sources,
            ChunksetDecoder decoder,
            long start,
            long end,
            ReadStrategy strategy,
            ReadWindow window) {
        this.sources = sources;
        this.decoder = decoder;
        this.layout = sources.blob().layout();
        this.frontier = start;
        this.end = end;
        this.strategy = strategy;
        this.window = window;
        request(() -> false);
    }

    /**
     * Until this is called, or the first piece is taken, only the first piece is requested. That piece then arrives
     * sooner, and a player that wants just a header pays for no more.
     */
    @Override
    public void readAhead() {
        request(window::reserve);
    }

    /** Whether every byte has been asked for, so that whatever is to be read next may as well start. */
    @Override
    public boolean hasRequestedAll() {
        return frontier >= end;
    }

    /**
     * Returns the next piece as the strategy opened it, or null at the end. The caller must not change it, since the
     * cache may share it, and must not use it after the next call.
     */
    @Override
    public byte @Nullable [] next() {
        if (given != null) {
            sources.release(given);
            given = null;
        }
        try {
            if (rebuilt.isEmpty() && asked.isEmpty() && frontier < end) {
                rebuildFrom(frontier, null);
            }
            given = rebuilt.isEmpty() && !asked.isEmpty() ? takeAsked() : rebuilt.poll();
            window.consumed();
            readAhead();
            return given;
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new NetworkException("the read was cancelled");
        }
    }

    /** The next piece is requested even if the window is full, since the reader is about to wait for it. */
    private void request(BooleanSupplier hasRoom) {
        recount();
        while (frontier < end && (counted == 0 || hasRoom.getAsBoolean())) {
            Piece piece = strategy.piece(layout, frontier, end);
            byte[] cached = sources.cached(piece, strategy);
            if (cached != null) {
                asked.add(new Cached(piece, cached));
            } else if (sources.asksEveryone()
                    || restOfChunkset(frontier).stream().anyMatch(next -> sources.isDoubtful(next.slot()))) {
                return;
            } else {
                asked.add(new Sent(piece, fetch(piece)));
            }
            frontier = piece.blobEnd();
            recount();
        }
    }

    private void recount() {
        int pieces = asked.size() + rebuilt.size();
        window.addOutstanding(pieces - counted);
        counted = pieces;
    }

    private ChunkFetch fetch(Piece piece) {
        return sources.fetch(piece.slot(), strategy.request(piece), answer -> {
            Optional<byte[]> opened = strategy.open(piece, answer);
            opened.ifPresent(bytes -> sources.keep(piece, strategy, bytes));
            return opened;
        });
    }

    private byte[] takeAsked() throws InterruptedException {
        return switch (asked.getFirst()) {
            case Cached cached -> {
                asked.remove();
                yield cached.opened();
            }
            case Sent(Piece piece, ChunkFetch fetch) -> {
                while (rebuilt.isEmpty() && !fetch.succeeded()) {
                    awaitOrRebuild(piece, fetch);
                }
                if (!rebuilt.isEmpty()) {
                    yield rebuilt.remove();
                }
                asked.remove();
                sources.needed(piece);
                window.answered(fetch.latencyNanos());
                yield fetch.result().resultNow();
            }
        };
    }

    private void awaitOrRebuild(Piece piece, ChunkFetch fetch) throws InterruptedException {
        try {
            fetch.result().get(fetch.watch().waitNanos(), TimeUnit.NANOSECONDS);
        } catch (ExecutionException _) {
            requireNonNull(fetch.failure());
            rebuildFrom(piece.blobOffset(), null);
        } catch (TimeoutException _) {
            long cost = Clay.DATA_CHUNKS
                    * Math.min(
                            end - piece.blobOffset(),
                            strategy.whole(layout, piece).range().length());
            if (fetch.watch().shouldHedge(cost) && decoder.hasRoom()) {
                hedge(piece, fetch);
            }
        }
    }

    private void hedge(Piece piece, ChunkFetch late) throws InterruptedException {
        try {
            rebuildFrom(piece.blobOffset(), late);
        } catch (NetworkException _) {
            // The late request may yet be answered. If it fails too, a rebuild will give the reason.
        }
    }

    /** Rebuilds the rest of a chunkset, and cancels the requests for it, unless the rival is answered first. */
    private void rebuildFrom(long offset, @Nullable ChunkFetch rival) throws InterruptedException {
        List<Piece> pieces = restOfChunkset(offset);
        rebuilt.addAll(decoder.rebuild(pieces, strategy, rival));
        if (!rebuilt.isEmpty()) {
            pieces.forEach(sources::needed);
            cancelBefore(pieces.getLast().blobEnd());
            frontier = Math.max(frontier, pieces.getLast().blobEnd());
        }
    }

    private List<Piece> restOfChunkset(long offset) {
        long stop = Math.min(end, strategy.rebuildEnd(offset));
        List<Piece> pieces = new ArrayList<>();
        for (long at = offset; at < stop; at = pieces.getLast().blobEnd()) {
            pieces.add(strategy.piece(layout, at, stop));
        }
        return pieces;
    }

    private void cancelBefore(long offset) {
        while (!asked.isEmpty() && asked.getFirst().piece().blobOffset() < offset) {
            if (asked.remove() instanceof Sent sent) {
                sent.fetch().cancel();
            }
        }
    }

    @Override
    public void close() {
        cancelBefore(end);
        rebuilt.clear();
        recount();
    }
}
