package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.coding.Clay;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.transfer.ChunksetPool.Chunkset;
import io.shelby4j.protocol.Piece;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Rebuilds pieces of one chunkset by decoding. If the result fails its check, decoding cannot tell which input was
 * wrong, so the inputs are checked and the decoding is repeated without the bad ones.
 */
final class ChunksetDecoder {
    private final ReadSources sources;
    private final ChunksetPool pool;
    private final Clay clay;

    ChunksetDecoder(ReadSources sources, ChunksetPool pool, Clay clay) {
        this.sources = sources;
        this.pool = pool;
        this.clay = clay;
    }

    /** Whether a rebuild would start without waiting for memory. */
    boolean hasRoom() {
        return pool.hasRoomToRebuild();
    }

    /**
     * Returns the pieces in order, as the strategy opens them. Returns none if {@code rival}, the late request that
     * this rebuild is hedging, is answered first.
     */
    List<byte[]> rebuild(List<Piece> pieces, ReadStrategy strategy, @Nullable ChunkFetch rival)
            throws InterruptedException {
        RebuildScope scope = strategy.scopeOf(sources.blob(), pieces);
        try (Chunkset scratch = pool.borrowToRebuild(scope.chunkBytes());
                DegradedRead read = new DegradedRead(sources, clay, scope, rival)) {
            if (!strategy.authenticatesInputs()) {
                read.requireChecks();
            }
            while (read.restore(scratch)) {
                List<byte[]> opened = open(pieces, strategy, strategy.answersFrom(scratch, scope, read.anyAnswer()));
                if (opened.size() == pieces.size()) {
                    read.confirm();
                    return opened;
                }
                if (!read.requireChecks() && !read.excludeOthers()) {
                    // An owner can commit to parity chunks that do not match its data. Decoding then gives the wrong
                    // bytes.
                    throw new NetworkException(
                            "blob " + sources.blob().id() + " was coded wrongly by its writer, and cannot be rebuilt");
                }
            }
            return List.of();
        }
    }

    /** Stops at the first piece that fails its check. */
    private List<byte[]> open(List<Piece> pieces, ReadStrategy strategy, Function<Piece, byte[]> answers) {
        List<byte[]> opened = new ArrayList<>();
        for (Piece piece : pieces) {
            Optional<byte[]> bytes = strategy.open(piece, answers.apply(piece));
            if (bytes.isEmpty()) {
                break;
            }
            opened.add(bytes.get());
            sources.keep(piece, strategy, bytes.get());
        }
        return opened;
    }
}
