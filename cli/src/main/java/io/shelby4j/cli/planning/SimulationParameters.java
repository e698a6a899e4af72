package io.shelby4j.cli.planning;

import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.StorageFee;
import io.shelby4j.protocol.audit.AuditPolicy;
import java.time.Duration;

/**
 * The parameters of a simulation.
 *
 * @param gibibytes the GiB of chunks that each provider is given
 */
public record SimulationParameters(
        int providers,
        int epochs,
        long gibibytes,
        AuditPolicy policy,
        Amount storagePrice,
        Amount chunkPrice,
        Amount stake,
        long seed) {
    /** The cost of checking one answer: a tenth of a millisecond of a core that costs four cents an hour. */
    static final long CHECK_COST_NANOS = 1;

    private static final int CHUNKS_PER_GIB = 1024;

    SimulationParameters withAuditRate(long rate) {
        return new SimulationParameters(
                providers,
                epochs,
                gibibytes,
                Policies.of(policy.epochLength(), rate, policy.storageCost()),
                storagePrice,
                chunkPrice,
                stake,
                seed);
    }

    /** Returns the number of challenges for each provider in each epoch. */
    int challenges() {
        return Math.toIntExact(AuditPolicy.ROUNDS * policy.challengesPerRound(gibibytes * CHUNKS_PER_GIB));
    }

    /** Returns what users pay in an epoch for one provider's chunks. */
    Amount fees() {
        BlobLayout aGibibyteInEachSlot =
                new BlobLayout((long) CHUNKS_PER_GIB * BlobLayout.CHUNKSET_BYTES, Encoding.STANDARD);
        return new Amount(StorageFee.of(aGibibyteInEachSlot, policy.epochLength(), storagePrice)
                        .times(gibibytes)
                        .nanos()
                / Slot.COUNT);
    }

    /** Returns the cost of storing all of one provider's chunks for an epoch. */
    double storageCostNanos() {
        return policy.storageCost().nanos()
                * (double) gibibytes
                * policy.epochLength().toMillis()
                / Duration.ofDays(30).toMillis();
    }

    /** Returns the cost of rebuilding one sample, which reads ten chunks. */
    long fetchCostNanos() {
        return chunkPrice.times(BlobLayout.DATA_CHUNKS).nanos();
    }
}
