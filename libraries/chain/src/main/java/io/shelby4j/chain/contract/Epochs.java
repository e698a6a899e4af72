package io.shelby4j.chain.contract;

import io.shelby4j.chain.contract.Samples.Sample;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Committees;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The steps of an audit epoch. */
@MoveModule
public interface Epochs {
    /** The first step. Those between it and {@link #REPORTING} are the rounds of challenges. */
    long SEATING = 0;

    long REPORTING = AuditPolicy.ROUNDS + 1;
    long SCORING = REPORTING + 1;

    /**
     * The running epoch. The first is 1.
     *
     * @param startedAt when the step began
     * @param seeds one for each round of challenges so far, and one for scoring
     * @param bytes the total bytes that the seated providers have signed for
     * @param pool the storage fees that scoring distributes
     * @param left how many providers are left to seat or to score
     */
    record Epoch(
            long number,
            long step,
            Instant startedAt,
            List<Long> seeds,
            long seats,
            long committeeSize,
            long bytes,
            Amount pool,
            long left) {
        /** Whether the step lasts a round's length. The others end as soon as their work is done. */
        public boolean isRound() {
            return step != SEATING && step != SCORING;
        }

        /** Returns who audits whom. It may be called only after seating is over. */
        public Committees committees() {
            return Committees.draw(seeds.getFirst(), (int) seats, (int) committeeSize);
        }
    }

    /** Advances the epoch by one step. Anyone may call it. */
    record AdvanceEpoch() implements Call {}

    /** A row of {@link io.shelby4j.protocol.audit.Marks} for each seat that the sender audits, in their order. */
    record PostScoreboard(long epoch, List<Bytes> rows) implements Call {}

    record SetAuditTerms(
            Duration epochLength,
            long auditRate,
            long committeeSize,
            long maxChallenges,
            long auditorChecks,
            long auditorSharePercent,
            long responseEpochs,
            long failurePenalty,
            long falseReportPenalty,
            long storageCost)
            implements Call {
        public static SetAuditTerms to(AuditPolicy wanted) {
            return new SetAuditTerms(
                    wanted.epochLength(),
                    wanted.auditRate(),
                    wanted.committeeSize(),
                    wanted.maxChallenges(),
                    wanted.auditorChecks(),
                    wanted.auditorSharePercent(),
                    wanted.responseEpochs(),
                    wanted.failurePenalty().nanos(),
                    wanted.falseReportPenalty().nanos(),
                    wanted.storageCost().nanos());
        }
    }

    record GetEpoch() implements View<Epoch> {}

    /** Returns nothing if the challenge is void, or its round has not opened. */
    record GetChallenge(long seat, long index) implements View<Optional<Sample>> {}

    record EpochChangedEvent(Epoch epoch) implements Event {}
}
