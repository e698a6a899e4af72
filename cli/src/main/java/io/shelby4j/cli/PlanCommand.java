package io.shelby4j.cli;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.cli.planning.Policies;
import io.shelby4j.cli.planning.Reliability;
import io.shelby4j.coding.Clay;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Incentives;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "plan",
        description =
                "Works out durability, availability, prices and safe audit parameters. The defaults are the white paper's figures. Needs no network.",
        showDefaultValues = true,
        sortOptions = false)
final class PlanCommand implements Runnable {
    private static final int DAYS_IN_MONTH = 30;
    private static final long CHUNKS_PER_GIB = 1024;
    private static final Reliability CODE = new Reliability(Clay.DATA_CHUNKS, Clay.CHUNKS - Clay.DATA_CHUNKS);

    @Option(names = "--loss-rate", paramLabel = "N", description = "How often in a year a provider loses a chunk.")
    private double lossRate = 0.5;

    @Option(names = "--detection-time", paramLabel = "TIME", description = "Until a loss is noticed.")
    private String detectionTime = "24h";

    @Option(names = "--rebuild-time", paramLabel = "TIME", description = "From then until it is repaired.")
    private String rebuildTime = "12h";

    @Option(names = "--data-centres", paramLabel = "N", description = "The failure domains.")
    private int centres = 5;

    @Option(
            names = "--centres-needed",
            paramLabel = "N",
            description =
                    "How many the paper's formula takes to be enough (default: as many as hold ten chunks on average, rounded; 3 of 5).",
            showDefaultValue = Help.Visibility.NEVER)
    private @Nullable Integer centresNeeded;

    @Option(names = "--uptime", paramLabel = "SHARE", description = "Of each data centre, from 0 to 1.")
    private double uptime = 0.98;

    @Option(names = "--outage", paramLabel = "TIME", description = "How long everything is down in a year.")
    private String outage = "30m";

    @Option(
            names = "--storage-cost",
            paramLabel = "DOLLARS",
            description = "What a GiB of chunks costs a provider in 30 days.")
    private String storageCost = "0.023";

    @Option(names = "--read-price", paramLabel = "DOLLARS", description = "Of reading a GiB from providers.")
    private String readPrice = "0.02";

    @Option(
            names = "--chunks-fetched",
            paramLabel = "N",
            description = "The fewest that a cheat must buy to rebuild one.")
    private int chunksFetched = 5;

    @Option(names = "--faked", paramLabel = "SHARE", description = "The part of its chunks that a cheat drops.")
    private double faked = 0.1;

    @Option(names = "--challenges", paramLabel = "C", description = "On the chain, for a score of zero.")
    private int challenges = 50;

    @Option(names = "--epoch", paramLabel = "TIME", description = "The length of an audit epoch.")
    private String epoch = "1h";

    @Option(names = "--slot-size", paramLabel = "SIZE", description = "The most that a slot holds.")
    private String slotSize = "1TiB";

    @Option(
            names = "--storage-price",
            paramLabel = "DOLLARS",
            description = "What users pay for a GiB in 30 days (default: the least that covers the cost).",
            showDefaultValue = Help.Visibility.NEVER)
    private @Nullable String storagePrice;

    @Option(names = "--size", paramLabel = "SIZE", description = "Of the users' data.")
    private String size = "1TiB";

    @Mixin
    private final Report report = new Report();

    @Override
    public void run() {
        Amount cost = Units.dollars("--storage-cost", storageCost);
        Amount reading = Units.dollars("--read-price", readPrice);
        Units.within("--storage-cost", cost.nanos() / 1e9, 0, 1000);
        Units.within("--read-price", reading.nanos() / 1e9, 0.00001, 1000);
        addReliability();
        addDeterrence(cost, reading);
        addTerms(cost, new Amount(Math.ceilDiv(reading.nanos(), CHUNKS_PER_GIB)));
        report.print();
    }

    private void addReliability() {
        Units.within("--loss-rate", lossRate, 0, 1000);
        Units.within("--data-centres", centres, 1, 1000);
        Units.within("--uptime", uptime, 0, 1);
        int needed = requireNonNullElse(centresNeeded, (int) Math.round(centres / CODE.overhead()));
        Units.within("--centres-needed", needed, 1, centres);
        double loss = CODE.lossProbability(
                lossRate,
                Units.duration("--detection-time", detectionTime).plus(Units.duration("--rebuild-time", rebuildTime)));
        double otherwiseDown = loss + Reliability.yearsIn(Units.duration("--outage", outage));
        report.add("loss_probability", loss)
                .add("unavailability", Math.min(1, otherwiseDown + Reliability.tooFewCentres(centres, uptime, needed)))
                .add("unavailability_as_placed", Math.min(1, otherwiseDown + CODE.tooFewChunks(centres, uptime)))
                .add("storage_overhead", CODE.overhead());
    }

    /** Adds the figures of the paper's section 5.4, in which an epoch is a day. */
    private void addDeterrence(Amount cost, Amount reading) {
        Units.within("--chunks-fetched", chunksFetched, 1, Clay.CHUNKS - 1);
        Units.within("--faked", faked, 0, 1);
        Units.within("--challenges", challenges, 0, 1000);
        double score = 1 - faked;
        report.add("min_audit_probability", cost.nanos() / (double) DAYS_IN_MONTH / (chunksFetched * reading.nanos()))
                .add("detection_probability", 1 - Math.pow(score, (1 - score * score) * challenges));
    }

    /** Adds the lowest price, audit rate and penalties that this project's contract would accept. */
    private void addTerms(Amount cost, Amount chunkPrice) {
        Duration epochLength = Units.duration("--epoch", epoch);
        Units.within(
                "--epoch in days",
                epochLength.toMillis() / (double) Duration.ofDays(1).toMillis(),
                0.00001,
                DAYS_IN_MONTH);
        AuditPolicy policy = Policies.of(epochLength, AuditPolicy.DEFAULT.auditRate(), cost);
        Amount leastPrice = new Amount(Math.ceilDiv(
                cost.nanos() * Clay.CHUNKS * 100, Clay.DATA_CHUNKS * (100 - policy.auditorSharePercent())));
        Amount price = storagePrice == null ? leastPrice : Units.dollars("--storage-price", storagePrice);
        Units.within("--storage-price", price.nanos() / 1e9, 0, 2000);
        long slotBytes = Units.bytes("--slot-size", slotSize);
        double gibibytes = Units.bytes("--size", size) / (double) (1L << 30);
        Amount failure = Incentives.leastFailurePenalty(policy, price, slotBytes);
        Amount falseReport = Incentives.leastFalseReportPenalty(policy, price, slotBytes);
        report.add("min_storage_price", leastPrice)
                .add("storage_price", price)
                .add("storing_pays", !cost.isAbove(Incentives.storageReward(policy, price)))
                .add("chunk_price", chunkPrice)
                .add("monthly_fee", new Amount(Math.round(gibibytes * price.nanos())))
                .add("stored_bytes", Math.round(Units.bytes("--size", size) * CODE.overhead()))
                .add("min_audits_per_million_daily", Incentives.leastAuditRate(policy, chunkPrice))
                .add("min_failure_penalty", failure)
                .add("min_false_report_penalty", falseReport)
                .add("min_stake", failure.max(falseReport));
    }
}
