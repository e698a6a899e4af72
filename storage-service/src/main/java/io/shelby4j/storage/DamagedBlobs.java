package io.shelby4j.storage;

import io.shelby4j.host.ThrottledLog;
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
import org.slf4j.event.Level;

/** The blobs whose chunks one provider knows to be missing or damaged, and the totals of its repairs. */
final class DamagedBlobs {
    private static final Logger log = LoggerFactory.getLogger(DamagedBlobs.class);

    private final Volume volume;
    private final SlotRepairs repairs;
    private final ThrottledLog damageLog = new ThrottledLog(log, Level.WARN);
    private final ThrottledLog markerFailureLog = new ThrottledLog(log, Level.WARN);

    /** The ids are kept in bitmaps, because a lost disk may have held millions of blobs. */
    private final Map<GroupId, Roaring64NavigableMap> blobsByGroup = new HashMap<>();

    private long rebuiltBytes;
    private long fetchedBytes;

    DamagedBlobs(Volume volume) {
        this.volume = volume;
        this.repairs = new SlotRepairs(volume);
    }

    SlotRepairs repairs() {
        return repairs;
    }

    /** Reads a chunk back from the disk, and records its blob as damaged unless the chunk is intact. */
    void check(BlobRecord blob, Slot slot, int chunkset) {
        if (repairs.stored(blob, slot).isIntact(chunkset)) {
            return;
        }
        if (add(blob) && repairs.isPresent(blob.id(), slot)) {
            damageLog.log(
                    "Blob {} is damaged on volume {}, in chunkset {}, and will be rebuilt",
                    blob.id(),
                    volume,
                    chunkset);
        }
        try {
            repairs.markDamaged(new SlotRepairs.Key(blob.id(), slot), chunkset);
        } catch (IOException e) {
            markerFailureLog.log("Volume {} could not record that a slot is damaged: {}", volume, e.toString());
        }
    }

    /**
     * Records the blob if its slot is missing, and returns whether that was not known before. The file is checked under
     * the lock, so that a slot whose repair has just finished is not recorded again.
     */
    synchronized boolean addIfMissing(BlobRecord blob, Slot slot) {
        return !repairs.isPresent(blob.id(), slot) && add(blob);
    }

    synchronized void addIfUnfinished(BlobRecord blob, Slot slot) {
        if (repairs.isUnfinished(new SlotRepairs.Key(blob.id(), slot))) {
            add(blob);
        }
    }

    synchronized boolean hasAny() {
        return !blobsByGroup.isEmpty();
    }

    private synchronized boolean add(BlobRecord blob) {
        Roaring64NavigableMap blobs = blobsByGroup.computeIfAbsent(blob.group(), _ -> new Roaring64NavigableMap());
        boolean known = blobs.contains(blob.id().value());
        blobs.addLong(blob.id().value());
        return !known;
    }

    synchronized void remove(BlobRecord blob) {
        blobsByGroup.computeIfPresent(blob.group(), (_, blobs) -> {
            blobs.removeLong(blob.id().value());
            return blobs.isEmpty() ? null : blobs;
        });
    }

    synchronized void retainGroups(Set<GroupId> groups) {
        blobsByGroup.keySet().retainAll(groups);
    }

    synchronized void countRebuilt(long rebuilt, long fetched) {
        rebuiltBytes += rebuilt;
        fetchedBytes += fetched;
    }

    ProviderStatus status() {
        return status(0);
    }

    /** Returns the status, listing only the damaged blobs whose id is at least {@code fromId}. */
    synchronized ProviderStatus status(long fromId) {
        List<ProviderStatus.Loss> losses = new ArrayList<>();
        blobsByGroup.forEach((group, blobs) -> {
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
