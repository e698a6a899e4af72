package io.shelby4j.storage;

import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderStatus;
import io.shelby4j.storage.volume.SlotRepairs;
import io.shelby4j.storage.volume.Volume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import org.roaringbitmap.longlong.Roaring64NavigableMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The blobs that one provider knows it cannot serve whole, and how much it has had rebuilt. */
final class DamagedBlobs {
    private static final Logger log = LoggerFactory.getLogger(DamagedBlobs.class);

    private final Volume volume;
    private final SlotRepairs repairs;

    /** Bitmaps, since a lost disk is millions of blobs. */
    private final Map<GroupId, Roaring64NavigableMap> lost = new HashMap<>();

    private long rebuiltBytes;
    private long fetchedBytes;

    DamagedBlobs(Volume volume) {
        this.volume = volume;
        this.repairs = new SlotRepairs(volume);
    }

    SlotRepairs repairs() {
        return repairs;
    }

    /** Reads a chunk back, and counts its blob as lost unless it is sound. */
    void check(BlobRecord blob, Slot slot, int chunkset) {
        if (repairs.stored(blob, slot).isSound(chunkset)) {
            return;
        }
        if (add(blob) && repairs.isPresent(blob.id(), slot)) {
            log.warn("Blob {} has rotted on volume {}, in chunkset {}", blob.id(), volume, chunkset);
        }
        try {
            repairs.note(new SlotRepairs.Name(blob.id(), slot), chunkset);
        } catch (IOException e) {
            log.warn("Volume {} could not keep a note of its damage: {}", volume, e.toString());
        }
    }

    /** Looks under the lock, so that a slot that has just been mended is not counted again. Returns whether it is news. */
    synchronized boolean addIfMissing(BlobRecord blob, Slot slot) {
        return !repairs.isPresent(blob.id(), slot) && add(blob);
    }

    synchronized void addIfUnfinished(BlobRecord blob, Slot slot) {
        if (repairs.isUnfinished(new SlotRepairs.Name(blob.id(), slot))) {
            add(blob);
        }
    }

    synchronized boolean hasAny() {
        return !lost.isEmpty();
    }

    private synchronized boolean add(BlobRecord blob) {
        Roaring64NavigableMap blobs = lost.computeIfAbsent(blob.group(), _ -> new Roaring64NavigableMap());
        boolean known = blobs.contains(blob.id().value());
        blobs.addLong(blob.id().value());
        return !known;
    }

    synchronized void remove(BlobRecord blob) {
        lost.computeIfPresent(blob.group(), (_, blobs) -> {
            blobs.removeLong(blob.id().value());
            return blobs.isEmpty() ? null : blobs;
        });
    }

    synchronized void keepOnly(Set<GroupId> groups) {
        lost.keySet().retainAll(groups);
    }

    synchronized void countRebuilt(long rebuilt, long fetched) {
        rebuiltBytes += rebuilt;
        fetchedBytes += fetched;
    }

    ProviderStatus status() {
        return status(0);
    }

    /** Leaves out the losses of blobs with a lower id. */
    synchronized ProviderStatus status(long fromId) {
        List<ProviderStatus.Loss> losses = new ArrayList<>();
        lost.forEach((group, blobs) -> {
            long before = fromId > 0 ? blobs.rankLong(fromId - 1) : 0;
            long all = blobs.getLongCardinality();
            if (all > before) {
                losses.add(new ProviderStatus.Loss(
                        group.value(),
                        all - before,
                        LongStream.range(before, all)
                                .limit(ProviderStatus.Loss.MAX_LISTED)
                                .map(blobs::select)
                                .boxed()
                                .toList()));
            }
        });
        return new ProviderStatus(volume.usedBytes(), rebuiltBytes, fetchedBytes, losses);
    }
}
