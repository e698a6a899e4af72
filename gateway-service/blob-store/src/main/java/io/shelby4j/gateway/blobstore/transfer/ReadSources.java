package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.gateway.blobstore.providers.ProviderLink;
import io.shelby4j.gateway.blobstore.providers.Providers;
import io.shelby4j.host.ArrayPool;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Piece;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The sixteen slots that one blob can be read from, and which of them have failed recent reads. */
final class ReadSources {
    private final BlobRecord blob;
    private final Providers providers;
    private final HotCache cache;
    private final ReadCosts costs;
    private final Set<Slot> failedLately = ConcurrentHashMap.newKeySet();

    ReadSources(BlobRecord blob, Providers providers, HotCache cache, ReadCosts costs) {
        this.costs = costs;
        this.cache = cache;
        this.blob = blob;
        this.providers = providers;
    }

    BlobRecord blob() {
        return blob;
    }

    /**
     * A doubtful slot is asked last, but is still asked, because one bad chunk does not mean that its other chunks are
     * bad.
     */
    boolean isDoubtful(Slot slot) {
        return failedLately.contains(slot)
                || !(blob.isOpen() || blob.signed().contains(slot))
                || holder(slot).failingReads();
    }

    byte @Nullable [] cached(Piece piece, ReadStrategy strategy) {
        return cache.find(
                blob,
                piece.slot(),
                strategy.request(piece),
                strategy.request(strategy.whole(blob.layout(), piece)),
                whole -> strategy.cut(piece, whole));
    }

    boolean asksEveryone() {
        return providers.hedging().asksEveryone();
    }

    /** Counts a piece that providers had to supply. */
    void needed(Piece piece) {
        costs.needed.add(piece.range().length());
    }

    /** Offers an opened piece to the cache. */
    void keep(Piece piece, ReadStrategy strategy, byte[] opened) {
        cache.keep(blob, piece.slot(), strategy.request(piece), opened);
    }

    /** Recycles the array of a piece that the reader has finished with, unless the cache may share it. */
    void release(byte[] opened) {
        if (!cache.isEnabled()) {
            ArrayPool.giveBack(opened);
        }
    }

    ChunkFetch fetch(Slot slot, ChunkRead read, ChunkFetch.Check check) {
        ProviderLink holder = holder(slot);
        costs.asked.add(read.dataBytes());
        return new ChunkFetch(
                slot,
                providers.hedging().watch(read.dataBytes(), holder.backoff()),
                timed -> {
                    try {
                        return read(holder, slot, read, timed);
                    } catch (ProviderException e) {
                        failedLately.add(slot);
                        throw e;
                    }
                },
                check);
    }

    /** Bytes that were appended while a slot was being handed over may be only with its former holder. */
    private byte[] read(ProviderLink holder, Slot slot, ChunkRead read, ChunkFetch.Check check) {
        try {
            return holder.read(blob, slot, read, check);
        } catch (ProviderException e) {
            if (blob.isOpen() && e.reason() == Reason.MISSING) {
                for (ProviderLink former : providers.formerHolders(blob.group(), slot)) {
                    try {
                        return former.read(blob, slot, read, check);
                    } catch (ProviderException _) {
                        // The current holder's answer is the one to report.
                    }
                }
            }
            throw e;
        }
    }

    private ProviderLink holder(Slot slot) {
        return providers.of(blob.group()).get(slot.index());
    }
}
