package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.blocking.BlockingHoldings;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * Reads a provider's chunks back at a limited rate, and checks them against the roots on the chain.
 *
 * <p>Its position is not stored. After a start it begins at a random blob, so that the whole disk is still covered if
 * the provider restarts often.
 */
final class Scrubber {
    static final Duration ROUND = Duration.ofSeconds(1);
    private static final int PAGE = 64;

    /** If all the volumes of a process hashed at once, requests would have to wait for a core. */
    private static final Semaphore turns =
            new Semaphore(Math.max(1, Runtime.getRuntime().availableProcessors() / 2), true);

    /** A longer wait means that the others are waiting for their disks, and not using the cores. */
    private static final Duration MAX_TURN_WAIT = Duration.ofMillis(100);

    /** The least that a chunk counts against the rate limit, because even a small one costs a seek. */
    private static final int MIN_COST_BYTES = 128 << 10;

    private final HostedProvider provider;
    private final BlockingHoldings holdings;
    private final StorageSettings settings;
    private final Clock clock;

    /** The blob to check next. It is negative until the first round. */
    private long nextId = -1;

    private int nextChunkset;
    private long budgetBytes;
    private boolean passFinished;
    private Instant nextPass = Instant.MIN;

    Scrubber(HostedProvider provider, BlockingHoldings holdings, StorageSettings settings, Clock clock) {
        this.provider = provider;
        this.holdings = holdings;
        this.settings = settings;
        this.clock = clock;
    }

    synchronized void scrub() {
        if (nextId < 0) {
            nextId = ThreadLocalRandom.current().nextLong(holdings.nextId() + 1);
        }
        budgetBytes = Math.min(budgetBytes, 0) + settings.scrubRate().toBytes() * ROUND.toSeconds();
        if (!passFinished) {
            continuePass();
        }
        boolean clockWentBack = nextPass.isAfter(clock.instant().plus(settings.scrubPeriod()));
        if (passFinished && (clockWentBack || !clock.instant().isBefore(nextPass))) {
            nextPass = clock.instant().plus(settings.scrubPeriod());
            nextId = 0;
            nextChunkset = 0;
            passFinished = false;
            continuePass();
        }
    }

    /** Checks chunks until this round's budget is spent or the last blob has been checked. */
    private void continuePass() {
        Map<GroupId, Slot> slots = holdings.of(provider.key().address());
        while (budgetBytes > 0 && !passFinished) {
            List<BlobRecord> page = holdings.blobsIn(slots.keySet(), nextId, PAGE);
            for (BlobRecord blob : page) {
                if (!scrubBlob(blob, requireNonNull(slots.get(blob.group())))) {
                    return;
                }
            }
            passFinished = page.size() < PAGE;
        }
    }

    /** Returns whether it reached the end of the blob. */
    private boolean scrubBlob(BlobRecord blob, Slot slot) {
        if (blob.id().value() != nextId) {
            nextId = blob.id().value();
            nextChunkset = 0;
        }
        // Missing slots are left to MissingSlotScanner.
        while (nextChunkset < blob.layout().chunksets()
                && provider.damagedBlobs().repairs().isPresent(blob.id(), slot)) {
            if (budgetBytes <= 0) {
                return false;
            }
            budgetBytes -= Math.max(MIN_COST_BYTES, blob.layout().chunkBytes(nextChunkset));
            checkInTurn(blob, slot, nextChunkset++);
        }
        nextId++;
        nextChunkset = 0;
        return true;
    }

    private void checkInTurn(BlobRecord blob, Slot slot, int chunkset) {
        boolean hasTurn;
        try {
            hasTurn = turns.tryAcquire(MAX_TURN_WAIT.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting to scrub", e);
        }
        try {
            provider.damagedBlobs().check(blob, slot, chunkset);
        } finally {
            turns.release(hasTurn ? 1 : 0);
        }
    }
}
