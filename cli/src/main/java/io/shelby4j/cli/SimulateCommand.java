package io.shelby4j.cli;

import io.shelby4j.cli.planning.Experiment;
import io.shelby4j.cli.planning.Outcome;
import io.shelby4j.cli.planning.Policies;
import io.shelby4j.cli.planning.SimulationParameters;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.Placement;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.AuditPolicy;
import java.io.PrintWriter;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import tools.jackson.databind.json.JsonMapper;

@Command(
        name = "simulate",
        description =
                "Plays the audit rules among honest and cheating providers, and shows what each strategy earns. Needs no network.",
        showDefaultValues = true,
        sortOptions = false)
final class SimulateCommand implements Runnable {
    private static final String ROW = "  %-34s %5s %6s %9s %9s %9s %9s %7s%n";

    /** The length of the longest bar on either side of zero. */
    private static final int BAR = 24;

    @Option(names = "--providers", paramLabel = "N", description = "16 to 10,000.")
    private int providers = 1000;

    @Option(names = "--epochs", paramLabel = "N", description = "Each is an hour.")
    private int epochs = 168;

    @Option(names = "--size", paramLabel = "SIZE", description = "Of each provider's chunks.")
    private String size = "1TiB";

    @Option(names = "--storage-price", paramLabel = "DOLLARS", description = "What users pay for a GiB in 30 days.")
    private String storagePrice = "0.022";

    @Option(
            names = "--storage-cost",
            paramLabel = "DOLLARS",
            description = "What a GiB of chunks costs a provider in 30 days.")
    private String storageCost = "0.004";

    @Option(names = "--chunk-price", paramLabel = "DOLLARS", description = "Of a read from a provider.")
    private String chunkPrice = "0.00001";

    @Option(
            names = "--audit-rate",
            paramLabel = "N",
            description = "How many of a million chunks are challenged in a day.")
    private long auditRate = AuditPolicy.DEFAULT.auditRate();

    @Option(names = "--stake", paramLabel = "DOLLARS", description = "Each provider's.")
    private String stake = "100";

    @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same figures.")
    private long seed = 1;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Spec
    private CommandSpec spec;

    @Override
    public void run() {
        SimulationParameters parameters = parameters();
        Map<Experiment, Collection<Outcome>> results = new TreeMap<>(Stream.of(Experiment.values())
                .parallel()
                .collect(Collectors.toMap(
                        experiment -> experiment,
                        experiment -> experiment.run(parameters).values())));
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            Map<String, Object> named = new LinkedHashMap<>();
            results.forEach((experiment, outcomes) -> named.put(
                    lowerCase(experiment),
                    outcomes.stream().map(SimulateCommand::fields).toList()));
            out.println(JsonMapper.shared().writeValueAsString(named));
        } else {
            out.printf(
                    Locale.ROOT,
                    "%,d providers with %s each, for %,d hours. Dollars are the mean for one provider.%n",
                    providers,
                    size,
                    epochs);
            results.forEach((experiment, outcomes) -> {
                out.printf("%n%s%n", experiment.title());
                printTable(out, outcomes);
                if (experiment == Experiment.MIXED) {
                    printChart(out, outcomes);
                }
            });
        }
        out.flush();
    }

    private SimulationParameters parameters() {
        long gibibytes = Units.bytes("--size", size) >> 30;
        Amount price = dollars("--storage-price", storagePrice, 0, 10);
        Units.within("--providers", providers, Slot.COUNT, 10_000);
        Units.within("--epochs", epochs, 1, 10_000);
        Units.within("--size in GiB", (double) gibibytes, 1, Placement.MAX_SLOTS_HELD << 10);
        Units.within("--audit-rate", (double) auditRate, 0, 1_000_000);
        AuditPolicy policy = Policies.of(
                AuditPolicy.DEFAULT.epochLength(), auditRate, dollars("--storage-cost", storageCost, 0, 10));
        Amount staked = dollars("--stake", stake, policy.leastStake().nanos() / 1e9, 1_000_000);
        return new SimulationParameters(
                providers,
                epochs,
                gibibytes,
                policy,
                price,
                dollars("--chunk-price", chunkPrice, 1e-9, 1),
                staked,
                seed);
    }

    private static Amount dollars(String option, String text, double least, double most) {
        Amount amount = Units.dollars(option, text);
        Units.within(option, amount.nanos() / 1e9, least, most);
        return amount;
    }

    private static void printTable(PrintWriter out, Collection<Outcome> outcomes) {
        out.printf(ROW, "strategy", "count", "score", "rewards", "costs", "slashed", "profit", "ejected");
        for (Outcome each : outcomes) {
            out.printf(
                    ROW,
                    each.strategy().description(),
                    each.providers(),
                    String.format(Locale.ROOT, "%.3f", each.score()),
                    money(each.rewards()),
                    money(each.costs()),
                    money(each.slashed()),
                    money(each.profit()),
                    each.ejected());
        }
    }

    /** Scales the bars to the best profit and cuts longer ones off, because a lost stake would dwarf every profit. */
    private static void printChart(PrintWriter out, Collection<Outcome> outcomes) {
        double full = Math.max(
                1, Math.abs(outcomes.stream().mapToLong(Outcome::profit).max().orElseThrow()));
        out.println();
        for (Outcome each : outcomes) {
            long length = Math.round(BAR * Math.abs(each.profit()) / full);
            String bar = length > BAR ? "<" + "#".repeat(BAR - 1) : "#".repeat((int) length);
            out.printf(
                    "  %-34s %24s|%-24s %9s%n",
                    each.strategy().description(),
                    each.profit() < 0 ? bar : "",
                    each.profit() < 0 ? "" : bar,
                    money(each.profit()));
        }
    }

    private static Map<String, Object> fields(Outcome outcome) {
        return new TreeMap<>(Map.of(
                "strategy", lowerCase(outcome.strategy()),
                "providers", outcome.providers(),
                "score", outcome.score(),
                "rewards", outcome.rewards(),
                "costs", outcome.costs(),
                "slashed", outcome.slashed(),
                "profit", outcome.profit(),
                "ejected", outcome.ejected()));
    }

    private static String money(long nanos) {
        return String.format(Locale.ROOT, "%.3f", nanos / 1e9);
    }

    private static String lowerCase(Enum<?> name) {
        return name.name().toLowerCase(Locale.ROOT);
    }
}
