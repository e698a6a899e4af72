package io.shelby4j.protocol.audit;

import io.shelby4j.protocol.Amount;
import java.math.BigInteger;
import java.time.Duration;

/**
 * The parameters of audits. The paper's names are in brackets.
 *
 * @param auditRate how many of a million chunks are challenged in a day (p_a)
 * @param committeeSize the most auditors that a provider has
 * @param maxChallenges the number of on-chain challenges for a provider whose score is zero (C)
 * @param auditorChecks how many of the scoreboards' entries about each provider are checked on the chain in an epoch
 * @param auditorSharePercent the part of the fees that pays auditors
 * @param responseEpochs how long a provider has to answer on the chain
 * @param failurePenalty the penalty for each sample that a provider fails to show on the chain, or forges (S_a)
 * @param falseReportPenalty the penalty for each reported pass that an auditor cannot prove (S_ata)
 * @param storageCost the assumed cost to a provider of storing a GiB of chunks for 30 days (c_s)
 */
public record AuditPolicy(
        Duration epochLength,
        long auditRate,
        long committeeSize,
        long maxChallenges,
        long auditorChecks,
        long auditorSharePercent,
        long responseEpochs,
        Amount failurePenalty,
        Amount falseReportPenalty,
        Amount storageCost) {

    public static final AuditPolicy DEFAULT = new AuditPolicy(
            Duration.ofHours(1),
            10_000,
            31,
            50,
            1,
            2,
            24,
            Amount.ofDollars(25),
            Amount.ofDollars(25),
            new Amount(4_000_000));

    /** The rounds of an epoch that have challenges. One more, for scoreboards, ends it. */
    public static final int ROUNDS = 4;

    static final long MILLION = 1_000_000;

    private static final int LEAST_PER_ROUND = 2;
    private static final int MOST_PER_ROUND = 1 << 24;
    private static final int EVIDENCE_DIVISOR = 10;

    public AuditPolicy withEpochLength(Duration length) {
        return new AuditPolicy(
                length,
                auditRate,
                committeeSize,
                maxChallenges,
                auditorChecks,
                auditorSharePercent,
                responseEpochs,
                failurePenalty,
                falseReportPenalty,
                storageCost);
    }

    public long challengesPerRound(long chunks) {
        BigInteger exact = BigInteger.valueOf(chunks)
                .multiply(BigInteger.valueOf(auditRate))
                .multiply(BigInteger.valueOf(epochLength.toNanos()));
        BigInteger divisor =
                BigInteger.valueOf(Duration.ofDays(ROUNDS).toNanos()).multiply(BigInteger.valueOf(MILLION));
        BigInteger wanted = Incentives.divideUp(exact, divisor).min(BigInteger.valueOf(MOST_PER_ROUND));
        return chunks == 0 ? 0 : Math.max(LEAST_PER_ROUND, wanted.longValue());
    }

    public Duration roundLength() {
        return Duration.ofNanos(epochLength.toNanos() / 1000 / (ROUNDS + 1) * 1000);
    }

    /** A provider that is slashed below this could not pay for another offence, and is ejected. */
    public Amount leastStake() {
        return failurePenalty.max(falseReportPenalty);
    }

    /**
     * Returns a tenth of the slashed amount. A larger reward would let a provider that expects to be slashed recover
     * its stake by reporting itself.
     */
    public static Amount evidenceReward(Amount slashed) {
        return new Amount(slashed.nanos() / EVIDENCE_DIVISOR);
    }
}
