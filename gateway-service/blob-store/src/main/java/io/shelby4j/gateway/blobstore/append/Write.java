package io.shelby4j.gateway.blobstore.append;

import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.transfer.Run;
import io.shelby4j.protocol.BlobLayout;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Bytes in memory, at most one stripe of them, that are waiting to be appended. Each write starts a new segment. */
final class Write {
    static final int MAX_SEGMENTS = Run.STRIPE_ROWS * BlobLayout.DATA_CHUNKS;

    final List<ByteBuffer> segments = new ArrayList<>();

    /** Is told of each blob before the bytes are sent to it, so that the blob can be held. */
    final Consumer<UUID> onBlob;

    /** Completes empty if open blobs cannot be had at all. The bytes are not used once it has completed. */
    final CompletableFuture<Optional<Placed>> result = new CompletableFuture<>();

    /** Guarded by the queue. */
    int attempts;

    /** @param pieces all but the last must be whole segments */
    Write(List<ByteBuffer> pieces, Consumer<UUID> onBlob) {
        this.onBlob = onBlob;
        for (ByteBuffer piece : pieces) {
            for (int at = piece.position(); at < piece.limit(); at += DataKey.PLAIN_SEGMENT_BYTES) {
                segments.add(piece.slice(at, Math.min(DataKey.PLAIN_SEGMENT_BYTES, piece.limit() - at)));
            }
        }
        if (segments.isEmpty() || segments.size() > MAX_SEGMENTS) {
            throw new IllegalArgumentException(
                    "a write has 1 to " + MAX_SEGMENTS + " segments, not " + segments.size());
        }
    }
}
