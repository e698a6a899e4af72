package io.shelby4j.gateway.blobs;

import io.shelby4j.gateway.providers.NetworkException;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Piece;
import io.shelby4j.sdk.provider.ChunkRead;
import io.shelby4j.sdk.provider.ProviderException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * One range of a blob on its way in, as authenticated pieces in order.
 *
 * <p>Each piece that the cache lacks is asked of the provider that holds it, a few ahead of the reader, so a healthy read decodes nothing.
 * When one cannot be had that way, what is left of its chunkset is rebuilt together, since decoding one chunk costs
 * about as much as decoding six.
 */
public final class Retrieval implements AutoCloseable {
    private static final int READ_AHEAD = 4;

    private final Sources sources;
    private final Rebuilder rebuilder;
    private final BlobLayout layout;
    private final long end;
    private final Form form;

    private final Deque<Request> asked = new ArrayDeque<>();
    private final Deque<byte[]> rebuilt = new ArrayDeque<>();
    /** The offset of the first byte that is neither asked for nor rebuilt. */
    private long frontier;

    private record Request(Piece piece, Future<byte[]> answer) {}

    Retrieval(Sources sources, Rebuilder rebuilder, long start, long end, Form form) {
        this.sources = sources;
        this.rebuilder = rebuilder;
        this.layout = sources.blob().layout();
        this.frontier = start;
        this.end = end;
        this.form = form;
        readAhead();
    }

    /** Whether every byte has been asked for, so that whatever is to be read next may as well start. */
    public boolean isWindingDown() {
        return frontier >= end;
    }

    /** The next piece, as its form opened it; nothing once all have been given. */
    public byte @Nullable [] next() {
        if (rebuilt.isEmpty() && asked.isEmpty() && frontier < end) {
            rebuildFrom(frontier);
        }
        byte[] bytes = rebuilt.isEmpty() && !asked.isEmpty() ? await(asked.remove()) : rebuilt.poll();
        readAhead();
        return bytes;
    }

    private void readAhead() {
        while (asked.size() + rebuilt.size() < READ_AHEAD && frontier < end) {
            Piece piece = form.piece(layout, frontier, end);
            byte[] cached = sources.cached(piece.slot(), form.request(piece));
            if (cached != null) {
                asked.add(new Request(piece, CompletableFuture.completedFuture(form.openKnown(piece, cached))));
            } else if (restOfChunkset(frontier).stream().anyMatch(next -> sources.isDoubtful(next.slot()))) {
                return;
            } else {
                FutureTask<byte[]> answer = new FutureTask<>(() -> fetch(piece));
                Thread.startVirtualThread(answer);
                asked.add(new Request(piece, answer));
            }
            frontier = piece.blobEnd();
        }
    }

    private byte[] fetch(Piece piece) {
        ChunkRead read = form.request(piece);
        return sources.read(piece.slot(), read, answer -> {
            Optional<byte[]> opened = form.open(piece, answer);
            opened.ifPresent(_ -> sources.keep(piece.slot(), read, answer));
            return opened;
        });
    }

    private byte[] await(Request request) {
        try {
            return request.answer().get();
        } catch (ExecutionException e) {
            if (!(e.getCause() instanceof ProviderException)) {
                throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
            }
            cancelRequests();
            rebuildFrom(request.piece().blobOffset());
            return rebuilt.remove();
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new NetworkException("the read was cancelled");
        }
    }

    private void rebuildFrom(long offset) {
        List<Piece> pieces = restOfChunkset(offset);
        form.rebuild(rebuilder, pieces, (piece, answer) -> {
            rebuilt.add(form.openKnown(piece, answer));
            sources.keep(piece.slot(), form.request(piece), answer);
        });
        frontier = pieces.getLast().blobEnd();
    }

    private List<Piece> restOfChunkset(long offset) {
        long stop = Math.min(end, (offset / BlobLayout.CHUNKSET_BYTES + 1) * BlobLayout.CHUNKSET_BYTES);
        List<Piece> pieces = new ArrayList<>();
        for (long at = offset; at < stop; at = pieces.getLast().blobEnd()) {
            pieces.add(form.piece(layout, at, stop));
        }
        return pieces;
    }

    private void cancelRequests() {
        asked.forEach(request -> request.answer().cancel(true));
        asked.clear();
    }

    @Override
    public void close() {
        cancelRequests();
    }
}
