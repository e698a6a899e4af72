package io.shelby4j.cli;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.chain.contract.Epochs.SetAuditTerms;
import io.shelby4j.protocol.audit.AuditPolicy;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code network set-audits}. */
final class AuditChanges {
    @Option(names = "--epoch", paramLabel = "TIME", description = "How often providers are scored and paid.")
    private @Nullable String epoch;

    @Option(
            names = "--audit-rate",
            paramLabel = "N",
            description = "How many of a million chunks are challenged in a day.")
    private @Nullable Long rate;

    @Option(names = "--committee", paramLabel = "N", description = "The most auditors that a provider has.")
    private @Nullable Long committee;

    @Option(
            names = "--max-challenges",
            paramLabel = "N",
            description = "The challenges on the chain for a score of zero.")
    private @Nullable Long challenges;

    @Option(names = "--auditor-checks", paramLabel = "N", description = "Reports checked for each provider and epoch.")
    private @Nullable Long checks;

    @Option(names = "--auditor-share", paramLabel = "PERCENT", description = "The part of the fees that pays auditors.")
    private @Nullable Long share;

    @Option(
            names = "--response-epochs",
            paramLabel = "N",
            description = "How long a provider has to answer on the chain.")
    private @Nullable Long response;

    @Option(names = "--failure-penalty", paramLabel = "DOLLARS", description = "For a sample not shown, or forged.")
    private @Nullable String failure;

    @Option(names = "--false-report-penalty", paramLabel = "DOLLARS", description = "For a reported pass not proved.")
    private @Nullable String falseReport;

    @Option(
            names = "--storage-cost",
            paramLabel = "DOLLARS",
            description = "What a GiB of chunks costs a provider in 30 days.")
    private @Nullable String cost;

    SetAuditTerms applyTo(AuditPolicy now) {
        return SetAuditTerms.to(new AuditPolicy(
                epoch == null ? now.epochLength() : Units.duration("--epoch", epoch),
                requireNonNullElse(rate, now.auditRate()),
                requireNonNullElse(committee, now.committeeSize()),
                requireNonNullElse(challenges, now.maxChallenges()),
                requireNonNullElse(checks, now.auditorChecks()),
                requireNonNullElse(share, now.auditorSharePercent()),
                requireNonNullElse(response, now.responseEpochs()),
                failure == null ? now.failurePenalty() : Units.dollars("--failure-penalty", failure),
                falseReport == null ? now.falseReportPenalty() : Units.dollars("--false-report-penalty", falseReport),
                cost == null ? now.storageCost() : Units.dollars("--storage-cost", cost)));
    }
}
