package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import java.time.Duration;

/** The parameters of audits. {@link Epochs.SetAuditTerms} changes them. */
@MoveModule
public interface AuditTerms {
    /** The audit parameters, which {@link AuditPolicy} describes. */
    record Terms(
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
        public static Terms of(AuditPolicy policy) {
            return new Terms(
                    policy.epochLength(),
                    policy.auditRate(),
                    policy.committeeSize(),
                    policy.maxChallenges(),
                    policy.auditorChecks(),
                    policy.auditorSharePercent(),
                    policy.responseEpochs(),
                    policy.failurePenalty(),
                    policy.falseReportPenalty(),
                    policy.storageCost());
        }

        public AuditPolicy toPolicy() {
            return new AuditPolicy(
                    epochLength,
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
    }

    record GetTerms() implements View<Terms> {}

    record AuditTermsChangedEvent(Terms terms) implements Event {}
}
