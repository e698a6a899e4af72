package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.catalog.blocking.BlockingHoldings;
import io.shelby4j.host.ThrottledLog;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.ProviderStatus;
import io.shelby4j.storage.volume.SlotRepairs;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Finds the slots that a provider should have and does not.
 *
 * <p>Each round checks one page of the provider's blobs, which is cheap. Files are seldom lost one at a time, so the
 * first round checks every blob, and so does any round that finds a newly missing slot.
 */
final class MissingSlotScanner {
    private static final Logger log = LoggerFactory.getLogger(MissingSlotScanner.class);
    private static final int PAGE = 256;
    private static final Duration QUICK_CHECK_WAIT = Duration.ofMillis(500);

    private final HostedProvider provider;
    private final DamagedBlobs damagedBlobs;
    private final BlockingCatalog catalog;
    private final BlockingHoldings holdings;
    private final ThrottledLog lossLog = new ThrottledLog(log, Level.INFO);
    private final ReentrantLock lock = new ReentrantLock();
    private long nextId;
    private boolean scannedOnce;

    /** A slot that was present when it was last checked. If it disappears, the volume has probably been emptied. */
    private volatile SlotRepairs.@Nullable Key sentinel;

    MissingSlotScanner(HostedProvider provider, BlockingCatalog catalog) {
        this.provider = provider;
        this.damagedBlobs = provider.damagedBlobs();
        this.catalog = catalog;
        this.holdings = catalog.holdings();
    }

    /**
     * Checks one file, and scans at once if it has gone, so that a status request reports an emptied volume without
     * delay.
     */
    void quickCheck() throws IOException {
        if (seemsChanged() && tryLock()) {
            try {
                if (seemsChanged()) {
                    sentinel = null;
                    scanRound();
                }
            } finally {
                lock.unlock();
            }
        }
    }

    private boolean seemsChanged() {
        SlotRepairs.Key seen = sentinel;
        return seen == null ? !damagedBlobs.hasAny() : !damagedBlobs.repairs().isPresent(seen.blob(), seen.slot());
    }

    /** Waits only briefly, because anyone may ask for a status and a scan of a large disk takes minutes. */
    private boolean tryLock() {
        try {
            return lock.tryLock(QUICK_CHECK_WAIT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    void scan() throws IOException {
        lock.lock();
        try {
            scanRound();
        } finally {
            lock.unlock();
        }
    }

    /** Checks every blob of one group. The provider must hold a slot in the group, or be taking one over. */
    void scanGroup(GroupId group) {
        Slot slot = holdings.of(provider.key().address()).get(group);
        if (slot == null) {
            throw new ProviderException(Reason.MISMATCH, "this provider has no slot in group " + group);
        }
        lock.lock();
        try {
            scanAll(Map.of(group, slot));
        } finally {
            lock.unlock();
        }
    }

    private void scanRound() throws IOException {
        Map<GroupId, Slot> slots = holdings.of(provider.key().address());
        reviewDamage(slots);
        if (scanNextPage(slots) > 0 || !scannedOnce) {
            scanAll(slots);
            scannedOnce = true;
            long lost = damagedBlobs.status().lostSlots();
            if (lost > 0) {
                lossLog.log(
                        "Volume {} lacks its chunks of {} blobs, which the audit service will rebuild from other providers",
                        provider.volume(),
                        lost);
                provider.volume().scan(_ -> {}); // Recounts the used space, which no longer includes the lost files.
            }
        }
    }

    private void scanAll(Map<GroupId, Slot> slots) {
        nextId = 0;
        do {
            scanNextPage(slots);
        } while (nextId > 0);
    }

    /** Returns the number of missing slots that were not known before. */
    private int scanNextPage(Map<GroupId, Slot> slots) {
        List<BlobRecord> page = holdings.blobsIn(slots.keySet(), nextId, PAGE);
        nextId = page.size() < PAGE ? 0 : page.getLast().id().value() + 1;
        List<BlobId> missing = new ArrayList<>();
        for (BlobRecord blob : page) {
            Slot slot = requireNonNull(slots.get(blob.group()));
            if (damagedBlobs.repairs().isPresent(blob.id(), slot)) {
                sentinel = new SlotRepairs.Key(blob.id(), slot);
            } else {
                missing.add(blob.id());
            }
        }
        int newlyMissing = 0;
        // The records are read again, because the chunks of a blob that has just ended are not lost.
        for (BlobRecord blob : records(missing)) {
            Slot slot = requireNonNull(slots.get(blob.group()));
            newlyMissing += blob.state() == BlobRecord.State.READY && damagedBlobs.addIfMissing(blob, slot) ? 1 : 0;
        }
        return newlyMissing;
    }

    /**
     * Restores the damage that was marked on disk before a restart, and abandons the repairs that are no longer needed.
     */
    private void reviewDamage(Map<GroupId, Slot> slots) throws IOException {
        damagedBlobs.retainGroups(slots.keySet());
        records(damagedBlobs.status().lostBlobs()).stream()
                .filter(blob -> blob.state().ended())
                .forEach(damagedBlobs::remove);

        List<SlotRepairs.Key> unfinished = damagedBlobs.repairs().unfinished(ProviderStatus.Loss.MAX_LISTED);
        Map<BlobId, BlobRecord> blobs = records(
                        unfinished.stream().map(SlotRepairs.Key::blob).toList())
                .stream()
                .collect(Collectors.toMap(BlobRecord::id, blob -> blob));
        for (SlotRepairs.Key key : unfinished) {
            BlobRecord blob = blobs.get(key.blob());
            // A former holder may be rebuilding a slot in order to answer a duty that is still open.
            boolean moveCancelled = blob != null
                    && !slots.containsKey(blob.group())
                    && !hasDutyOn(blob.id())
                    && !damagedBlobs.repairs().isPresent(blob.id(), key.slot());
            if (moveCancelled || (blob != null && blob.state().ended())) {
                damagedBlobs.repairs().abandon(key);
            } else if (blob != null
                    && blob.state() == BlobRecord.State.READY
                    && key.slot().equals(slots.get(blob.group()))) {
                damagedBlobs.addIfUnfinished(blob, key.slot());
            }
        }
    }

    private boolean hasDutyOn(BlobId blob) {
        return catalog.audits().dutiesOf(List.of(provider.key().address())).stream()
                .anyMatch(duty -> duty.isOwn() && duty.sample().blob().equals(blob));
    }

    private List<BlobRecord> records(List<BlobId> ids) {
        return ids.isEmpty() ? List.of() : catalog.blobs(ids);
    }
}
