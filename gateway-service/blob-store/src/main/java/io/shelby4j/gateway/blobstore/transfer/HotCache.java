package io.shelby4j.gateway.blobstore.transfer;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Slot;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Caches providers' answers that passed their check, in the form that their {@link ReadStrategy} opened them to, so
 * that a hit decrypts nothing. The two strategies make different requests, and the request is part of the key, so a
 * native reader is never given an S3 object's plain text.
 *
 * <p>An answer displaces another only if it has been wanted more often, so one pass over a large blob leaves the
 * popular ones in place. Nothing is ever invalidated, because a blob's id is never reused and a reader uses the cache
 * only after it has found that the blob still exists.
 */
public final class HotCache {
    /** The overhead of an entry: its key, the cache's node and the array's header. */
    private static final int ENTRY_BYTES = 256;

    private final boolean enabled;
    private final Cache<Key, byte[]> answers;

    private final Consumer<BlobRecord> onHit;

    private record Key(BlobId blob, Slot slot, ChunkRead read) {}

    /** @param onHit passes on the providers' share of the fee */
    public HotCache(long maxBytes, Consumer<BlobRecord> onHit) {
        this.onHit = onHit;
        this.enabled = maxBytes > 0;
        this.answers = Caffeine.newBuilder()
                .maximumWeight(maxBytes)
                .<Key, byte[]>weigher((_, answer) -> answer.length + ENTRY_BYTES)
                .executor(Runnable::run) // Writers evict as they go, so the cache cannot outgrow its bound.
                .build();
    }

    /**
     * Returns a cached answer, which the caller must not change. A read of one range can be cut from the cached answer to {@code all}.
     */
    byte @Nullable [] find(BlobRecord blob, Slot slot, ChunkRead read, ChunkRead all, UnaryOperator<byte[]> cut) {
        byte[] exact = answers.getIfPresent(new Key(blob.id(), slot, read));
        if (exact != null) {
            onHit.accept(blob);
            return exact;
        }

        byte[] whole = answers.getIfPresent(new Key(blob.id(), slot, all));
        if (whole == null) {
            return null;
        }
        onHit.accept(blob);
        return cut.apply(whole);
    }

    boolean isEnabled() {
        return enabled;
    }

    void keep(BlobRecord blob, Slot slot, ChunkRead read, byte[] answer) {
        if (enabled) {
            answers.put(new Key(blob.id(), slot, read), answer);
        }
    }
}
