package io.shelby4j.gateway.blobstore.append;

import io.shelby4j.gateway.blobstore.encryption.DataKey;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends each write to an open blob. Most share one. Data that will be deleted together, which is a large body or the
 * parts of a large upload, gets a blob of its own when one is spare, so that deleting it needs no compaction.
 */
public final class Appends {
    /** The most bytes of one append. */
    public static final int MAX_BYTES = Write.MAX_SEGMENTS * DataKey.PLAIN_SEGMENT_BYTES;

    private static final int MAX_OWN_QUEUES = 8;

    private final BlobPool pool;
    private final AppendQueue shared;

    /** Guarded by this object. */
    private final Map<UUID, AppendQueue> byOwner = new HashMap<>();

    public Appends(BlobPool pool) {
        this.pool = pool;
        this.shared = new AppendQueue(pool, null);
    }

    /** False while writes must go to blobs of their own, as on a network that has not enabled open blobs. */
    public boolean isAvailable() {
        return pool.mayHaveBlob() || shared.hasBlob();
    }

    /** Like {@link #isAvailable}, but a process that does not know yet asks the chain, where that assumes so. */
    public boolean checkAvailable() {
        pool.checkOnce();
        return isAvailable();
    }

    /** Whether a write would start without waiting for the chain. */
    public boolean isReady() {
        return pool.hasSpare() || shared.hasBlob();
    }

    /** Whether a write would probably share its stripe with others. */
    public boolean isBusy() {
        return shared.isBusy();
    }

    /**
     * Completes once a quorum of providers has the bytes durably, or completes empty if open blobs turn out not to be
     * {@linkplain #isAvailable available}. The pieces must not change until then.
     *
     * @param pieces all but the last must be whole segments
     * @param owner identifies data that will be deleted together, if there is enough of it for a blob of its own
     * @param onBlob is told of each blob before the bytes are sent to it
     */
    public CompletableFuture<Optional<Placed>> append(
            List<ByteBuffer> pieces, @Nullable UUID owner, Consumer<UUID> onBlob) {
        Write write = new Write(pieces, onBlob);
        (owner == null ? shared : queueOf(owner)).add(write);
        return write.result;
    }

    /** Says that no more will be written for this owner, so that its blob can be committed at once. */
    public synchronized void finish(UUID owner) {
        AppendQueue queue = byOwner.remove(owner);
        if (queue != null) {
            queue.retireBlob();
        }
    }

    private synchronized AppendQueue queueOf(UUID owner) {
        byOwner.values().removeIf(queue -> !queue.hasBlob() && !queue.isBusy());
        if (!byOwner.containsKey(owner) && byOwner.size() < MAX_OWN_QUEUES) {
            OpenBlob blob = pool.takeExtra();
            if (blob != null) {
                byOwner.put(owner, new AppendQueue(pool, blob));
            }
        }
        return byOwner.getOrDefault(owner, shared);
    }
}
