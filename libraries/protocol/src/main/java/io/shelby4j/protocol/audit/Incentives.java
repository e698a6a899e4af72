package io.shelby4j.protocol.audit;

import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Placement;
import io.shelby4j.protocol.Slot;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/**
 * The inequalities from section 5.4 of the paper, which make honesty the most profitable strategy. Penalties are
 * compared with the fees of the largest provider that the contract allows.
 */
public final class Incentives {
    /**
     * An auditor must not profit from approving an answer whose chance of being wrong is more than one in this many
     * (1/ε).
     */
    private static final long CERTAINTY = 100;

    private static final long CHUNKS_PER_GIB = 1024;
    private static final long DAYS = 30;

    /** The inequalities that a configuration can violate, in the paper's order. */
    public enum Flaw {
        STORING_UNPROFITABLE,
        FETCHING_PROFITABLE,
        FAKING_PROFITABLE,
        APPROVING_PROFITABLE,
        STAKE_BELOW_PENALTY
    }

    private Incentives() {}

    /** Returns the inequalities that a configuration violates. The contract accepts it only if there are none. */
    public static List<Flaw> flaws(
            AuditPolicy policy, Amount storagePrice, Amount providerStake, long maxSlotBytes, Amount chunkPrice) {
        List<Flaw> flaws = new ArrayList<>();
        if (policy.storageCost().isAbove(storageReward(policy, storagePrice))) {
            flaws.add(Flaw.STORING_UNPROFITABLE);
        }
        if (policy.auditRate() < leastAuditRate(policy, chunkPrice)) {
            flaws.add(Flaw.FETCHING_PROFITABLE);
        }
        if (leastFailurePenalty(policy, storagePrice, maxSlotBytes).isAbove(policy.failurePenalty())) {
            flaws.add(Flaw.FAKING_PROFITABLE);
        }
        if (leastFalseReportPenalty(policy, storagePrice, maxSlotBytes).isAbove(policy.falseReportPenalty())) {
            flaws.add(Flaw.APPROVING_PROFITABLE);
        }
        if (policy.leastStake().isAbove(providerStake)) {
            flaws.add(Flaw.STAKE_BELOW_PENALTY);
        }
        return flaws;
    }

    /** Returns the reward for storing a GiB of chunks for 30 days with a perfect score. */
    public static Amount storageReward(AuditPolicy policy, Amount storagePrice) {
        return new Amount(storagePrice.nanos()
                * BlobLayout.DATA_CHUNKS
                * (100 - policy.auditorSharePercent())
                / (Slot.COUNT * 100));
    }

    /** p_a · c_r ≥ c_s. The cheapest way to fetch a missing sample touches ten chunks. */
    public static long leastAuditRate(AuditPolicy policy, Amount chunkPrice) {
        return Math.ceilDiv(
                policy.storageCost().nanos() * AuditPolicy.MILLION,
                DAYS * CHUNKS_PER_GIB * BlobLayout.DATA_CHUNKS * chunkPrice.nanos());
    }

    /**
     * P · S_a > (1 - p_a) · rwd_st · fake · total. Any score below perfect leads to at least one on-chain challenge, so
     * the chance P of being caught is at least the fraction that is faked. A penalty above an epoch's whole reward is
     * therefore enough for any fraction.
     */
    public static Amount leastFailurePenalty(AuditPolicy policy, Amount storagePrice, long maxSlotBytes) {
        BigInteger reward = mostFees(policy, storagePrice, maxSlotBytes)
                .multiply(BigInteger.valueOf(100 - policy.auditorSharePercent()))
                .divide(BigInteger.valueOf(100));
        return capped(reward.add(BigInteger.ONE));
    }

    /**
     * S_ata ≥ rwd_au / (p_ata · ε). The reward for an entry and its chance of being checked are both divided by the
     * number of entries, so that number cancels out.
     */
    public static Amount leastFalseReportPenalty(AuditPolicy policy, Amount storagePrice, long maxSlotBytes) {
        return capped(divideUp(
                mostFees(policy, storagePrice, maxSlotBytes).multiply(product(policy.auditorSharePercent(), CERTAINTY)),
                product(100, policy.auditorChecks())));
    }

    static BigInteger divideUp(BigInteger dividend, BigInteger divisor) {
        return dividend.add(divisor).subtract(BigInteger.ONE).divide(divisor);
    }

    /** Returns the fees that the largest possible provider earns in one epoch. */
    private static BigInteger mostFees(AuditPolicy policy, Amount storagePrice, long maxSlotBytes) {
        return divideUp(
                product(
                        Placement.MAX_SLOTS_HELD,
                        maxSlotBytes,
                        BlobLayout.DATA_CHUNKS,
                        storagePrice.nanos(),
                        policy.epochLength().toNanos()),
                product(Slot.COUNT, 1L << 30, Duration.ofDays(DAYS).toNanos()));
    }

    private static BigInteger product(long... factors) {
        return LongStream.of(factors).mapToObj(BigInteger::valueOf).reduce(BigInteger.ONE, BigInteger::multiply);
    }

    private static Amount capped(BigInteger nanos) {
        return new Amount(nanos.min(BigInteger.valueOf(Long.MAX_VALUE)).longValue());
    }
}
