package io.shelby4j.gateway.blobs;

import static java.util.Objects.requireNonNull;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Hash;
import io.shelby4j.gateway.providers.ProviderLink;
import io.shelby4j.gateway.providers.Providers;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Slot;
import io.shelby4j.sdk.provider.ChunkRead;
import io.shelby4j.sdk.provider.ProviderException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The sixteen places that one blob can be read from, and which of them recent readers found wanting. */
final class Sources {
    private final BlobRecord blob;
    private final Providers providers;
    private final HotCache cache;
    private final Set<Slot> failedLately = ConcurrentHashMap.newKeySet();

    Sources(BlobRecord blob, Providers providers, HotCache cache) {
        this.cache = cache;
        this.blob = blob;
        this.providers = providers;
    }

    BlobRecord blob() {
        return blob;
    }

    /** A doubtful slot is asked last, but still asked: one bad chunk does not condemn the others beside it. */
    boolean isDoubtful(Slot slot) {
        return failedLately.contains(slot)
                || !blob.signed().contains(slot)
                || holder(slot).failingReads();
    }

    byte @Nullable [] cached(Slot slot, ChunkRead read) {
        return cache.find(blob, slot, read);
    }

    /** Offers the cache an answer that has been checked. */
    void keep(Slot slot, ChunkRead read, byte[] answer) {
        cache.keep(blob, slot, read, answer);
    }

    byte[] read(Slot slot, ChunkRead read, Function<byte[], Optional<byte[]>> check) {
        try {
            return holder(slot).read(blob, slot, read, check);
        } catch (ProviderException e) {
            failedLately.add(slot);
            throw e;
        }
    }

    /** Returns the bytes of the ranges, followed by the proof that they were checked with. */
    byte[] readProved(Slot slot, int chunkset, List<ByteRange> ranges) {
        ChunkRead read = new ChunkRead(chunkset, ranges, true);
        Hash root = requireNonNull(blob.root());
        return read(
                slot, read, answer -> Optional.of(answer).filter(_ -> read.proves(answer, blob.layout(), slot, root)));
    }

    private ProviderLink holder(Slot slot) {
        return providers.of(blob.group()).get(slot.index());
    }
}
