package io.shelby4j.cli.planning;

import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import java.time.Duration;

/** Variations on the contract's default policy. */
public final class Policies {
    private Policies() {}

    public static AuditPolicy of(Duration epochLength, long auditRate, Amount storageCost) {
        AuditPolicy rest = AuditPolicy.DEFAULT;
        return new AuditPolicy(
                epochLength,
                auditRate,
                rest.committeeSize(),
                rest.maxChallenges(),
                rest.auditorChecks(),
                rest.auditorSharePercent(),
                rest.responseEpochs(),
                rest.failurePenalty(),
                rest.falseReportPenalty(),
                storageCost);
    }
}
