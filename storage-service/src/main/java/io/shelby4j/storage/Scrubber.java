package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Holdings;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Reads a provider's chunks back, at a set pace, and holds them against the roots on the chain.
 *
 * <p>It keeps no record of how far it has come. After a start it begins at a random blob, so a provider that restarts
 * often still has all of its disk read.
 */
final class Scrubber {
    static final Duration ROUND = Duration.ofSeconds(1);
    private static final int PAGE = 64;

    /** What a small chunk counts for, since the disk must seek to it. */
    private static final int LEAST_COST_BYTES = 128 << 10;

    private final HostedProvider provider;
    private final Holdings holdings;
    private final StorageSettings settings;
    private final Clock clock;

    /** Where the next chunk is; the id is negative until the first round. */
    private long nextId = -1;

    private int nextChunkset;
    private long budgetBytes;
    private boolean resting;
    private Instant nextPass = Instant.MIN;

    Scrubber(HostedProvider provider, Holdings holdings, StorageSettings settings, Clock clock) {
        this.provider = provider;
        this.holdings = holdings;
        this.settings = settings;
        this.clock = clock;
    }

    synchronized void scrub() {
        if (nextId < 0) {
            nextId = ThreadLocalRandom.current()
                    .nextLong(requireNonNull(holdings.nextId().block()) + 1);
        }
        budgetBytes = Math.min(budgetBytes, 0) + settings.scrubRate().toBytes() * ROUND.toSeconds();
        if (!resting) {
            readOn();
        }
        boolean clockWentBack = nextPass.isAfter(clock.instant().plus(settings.scrubPeriod()));
        if (resting && (clockWentBack || !clock.instant().isBefore(nextPass))) {
            nextPass = clock.instant().plus(settings.scrubPeriod());
            nextId = 0;
            nextChunkset = 0;
            resting = false;
            readOn();
        }
    }

    /** Until the budget is spent or the last blob is read. */
    private void readOn() {
        Map<GroupId, Slot> slots =
                requireNonNull(holdings.of(provider.key().address()).block());
        while (budgetBytes > 0 && !resting) {
            List<BlobRecord> page = requireNonNull(
                    holdings.blobsIn(slots.keySet(), nextId, PAGE).block());
            for (BlobRecord blob : page) {
                if (!read(blob, requireNonNull(slots.get(blob.group())))) {
                    return;
                }
            }
            resting = page.size() < PAGE;
        }
    }

    /** Returns whether it came to the blob's end. */
    private boolean read(BlobRecord blob, Slot slot) {
        if (blob.id().value() != nextId) {
            nextId = blob.id().value();
            nextChunkset = 0;
        }
        // A slot that is not there at all is the stocktaker's to find.
        while (nextChunkset < blob.layout().chunksets()
                && provider.losses().repairs().isPresent(blob.id(), slot)) {
            if (budgetBytes <= 0) {
                return false;
            }
            budgetBytes -= Math.max(LEAST_COST_BYTES, blob.layout().chunkBytes(nextChunkset));
            provider.losses().check(blob, slot, nextChunkset++);
        }
        nextId++;
        nextChunkset = 0;
        return true;
    }
}
