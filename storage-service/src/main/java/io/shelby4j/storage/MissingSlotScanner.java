package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Holdings;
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

/**
 * Finds the slots that a provider should have and does not. Each round looks for one page of them, which costs almost
 * nothing. But files seldom vanish alone, so at the start, and whenever one is newly missed, it looks for them all.
 */
final class MissingSlotScanner {
    private static final Logger log = LoggerFactory.getLogger(MissingSlotScanner.class);
    private static final int PAGE = 256;
    private static final Duration GLANCE_PATIENCE = Duration.ofMillis(500);

    private final HostedProvider provider;
    private final DamagedBlobs losses;
    private final Catalog catalog;
    private final Holdings holdings;
    private final ReentrantLock turn = new ReentrantLock();
    private long nextId;
    private boolean begun;

    /** A slot that was there when last looked for. */
    private volatile SlotRepairs.@Nullable Name witness;

    MissingSlotScanner(HostedProvider provider, Catalog catalog) {
        this.provider = provider;
        this.losses = provider.losses();
        this.catalog = catalog;
        this.holdings = new Holdings(catalog);
    }

    /** Looks at one file, and takes stock now if that has gone, so that an emptied volume is reported at once. */
    void glance() throws IOException {
        if (seemsChanged() && awaitTurn()) {
            try {
                if (seemsChanged()) {
                    witness = null;
                    lookAround();
                }
            } finally {
                turn.unlock();
            }
        }
    }

    private boolean seemsChanged() {
        SlotRepairs.Name seen = witness;
        return seen == null ? !losses.hasAny() : !losses.repairs().isPresent(seen.blob(), seen.slot());
    }

    /** Not for long: anyone may ask for a status, and a search of a large disk takes minutes. */
    private boolean awaitTurn() {
        try {
            return turn.tryLock(GLANCE_PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    void takeStock() throws IOException {
        turn.lock();
        try {
            lookAround();
        } finally {
            turn.unlock();
        }
    }

    /** Looks for every blob of one group, which the provider must have a place in. */
    void takeStock(GroupId group) {
        Slot slot =
                requireNonNull(holdings.of(provider.key().address()).block()).get(group);
        if (slot == null) {
            throw new ProviderException(Reason.MISMATCH, "this provider has no slot in group " + group);
        }
        turn.lock();
        try {
            lookAtAll(Map.of(group, slot));
        } finally {
            turn.unlock();
        }
    }

    private void lookAround() throws IOException {
        Map<GroupId, Slot> slots =
                requireNonNull(holdings.of(provider.key().address()).block());
        reviewLosses(slots);
        if (lookAtNextPage(slots) > 0 || !begun) {
            lookAtAll(slots);
            begun = true;
            long lost = losses.status().lostSlots();
            if (lost > 0) {
                log.info("Volume {} lacks its part of {} blobs, which are to be rebuilt", provider.volume(), lost);
                provider.volume().scan(_ -> {}); // What is gone no longer takes up room.
            }
        }
    }

    private void lookAtAll(Map<GroupId, Slot> slots) {
        nextId = 0;
        do {
            lookAtNextPage(slots);
        } while (nextId > 0);
    }

    /** Returns how many slots were newly missed. */
    private int lookAtNextPage(Map<GroupId, Slot> slots) {
        List<BlobRecord> page =
                requireNonNull(holdings.blobsIn(slots.keySet(), nextId, PAGE).block());
        nextId = page.size() < PAGE ? 0 : page.getLast().id().value() + 1;
        List<BlobId> missing = new ArrayList<>();
        for (BlobRecord blob : page) {
            Slot slot = requireNonNull(slots.get(blob.group()));
            if (losses.repairs().isPresent(blob.id(), slot)) {
                witness = new SlotRepairs.Name(blob.id(), slot);
            } else {
                missing.add(blob.id());
            }
        }
        int news = 0;
        // Read again, since a blob that ended a moment ago is not lost.
        for (BlobRecord blob : records(missing)) {
            Slot slot = requireNonNull(slots.get(blob.group()));
            news += blob.state() == BlobRecord.State.READY && losses.addIfMissing(blob, slot) ? 1 : 0;
        }
        return news;
    }

    /** Takes up the damage that was noted before a restart, and forgets what is no longer wanted. */
    private void reviewLosses(Map<GroupId, Slot> slots) throws IOException {
        losses.keepOnly(slots.keySet());
        records(losses.status().lostBlobs()).stream()
                .filter(blob -> blob.state().ended())
                .forEach(losses::remove);

        List<SlotRepairs.Name> unfinished = losses.repairs().unfinished(ProviderStatus.Loss.MAX_LISTED);
        Map<BlobId, BlobRecord> blobs = records(
                        unfinished.stream().map(SlotRepairs.Name::blob).toList())
                .stream()
                .collect(Collectors.toMap(BlobRecord::id, blob -> blob));
        for (SlotRepairs.Name name : unfinished) {
            BlobRecord blob = blobs.get(name.blob());
            // A former holder may be rebuilding a slot for a duty that it left open.
            boolean moveCancelled = blob != null
                    && !slots.containsKey(blob.group())
                    && !hasDutyOn(blob.id())
                    && !losses.repairs().isPresent(blob.id(), name.slot());
            if (moveCancelled || (blob != null && blob.state().ended())) {
                losses.repairs().abandon(name);
            } else if (blob != null
                    && blob.state() == BlobRecord.State.READY
                    && name.slot().equals(slots.get(blob.group()))) {
                losses.addIfUnfinished(blob, name.slot());
            }
        }
    }

    private boolean hasDutyOn(BlobId blob) {
        return requireNonNull(catalog.audits()
                .dutiesOf(List.of(provider.key().address()))
                .any(duty -> duty.isOwn() && duty.sample().blob().equals(blob))
                .block());
    }

    private List<BlobRecord> records(List<BlobId> ids) {
        return ids.isEmpty()
                ? List.of()
                : requireNonNull(catalog.blobs(ids).collectList().block());
    }
}
