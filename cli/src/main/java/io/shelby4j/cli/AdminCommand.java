package io.shelby4j.cli;

import static io.shelby4j.cli.AdminClient.path;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The {@code admin} command, with the subcommands that report on the network and the gateway. */
@Command(
        name = "admin",
        description = "Looks at a gateway and manages it, through its admin API.",
        subcommands = {
            AdminDataCommands.Buckets.class,
            AdminDataCommands.Objects.class,
            AdminDataCommands.Blobs.class,
            AdminAccessCommands.Users.class,
            AdminAccessCommands.Keys.class,
            AdminAccessCommands.ApiKeys.class,
            AdminAccessCommands.Tokens.class
        })
final class AdminCommand {
    @Command(name = "status", description = "Prints whether the data is safe, how fast it is, and what it costs.")
    void status(@Mixin AdminClient admin) throws IOException {
        ObjectNode all = JsonNodeFactory.instance.objectNode();
        for (String part : List.of("usage", "repair", "upkeep", "money")) {
            all.set(part, admin.get("/" + part));
        }
        all.set("traffic", admin.get("/traffic").get("total"));
        Table table = new Table()
                .text("objects", "usage/objects")
                .size("stored", "usage/bytes")
                .text("blobs to repair", "repair/degraded_blobs")
                .text("spare chunks of the worst", "repair/least_spare_chunks")
                .text("unreachable providers", "repair/unreachable_providers")
                .text("blobs not yet committed", "upkeep/uncommitted_blobs")
                .text("alarm", "upkeep/alarm")
                .text("recovery log", "upkeep/log/state")
                .millis("median read, to first byte", "traffic/read_median_millis")
                .millis("99% of reads within", "traffic/read_p99_millis")
                .size("sent each second", "traffic/sent_bytes_per_second")
                .size("received each second", "traffic/received_bytes_per_second")
                .money("storage for 30 days", "money/storage_per_month")
                .money("paid for reads", "money/paid_for_reads")
                .money("set aside in channels", "money/in_channels")
                .money("balance", "money/balance");
        admin.print(all, table::lines);
    }

    @Command(name = "providers", description = "Lists the providers, with their health and earnings.")
    void providers(@Mixin AdminClient admin) throws IOException {
        Table table = new Table()
                .address("provider", "id")
                .text("domain", "failure_domain")
                .text("state", "state")
                .text("reachable", "reachable")
                .size("stored", "used_bytes")
                .text("lost", "lost_slots")
                .percent("score", "score")
                .money("slashed", "slashed")
                .money("rewards", "rewards")
                .money("from reads", "read_earnings");
        admin.print(admin.list("/providers"), table::rows);
    }

    @Command(name = "placement", description = "Lists the placement groups, and their spread over failure domains.")
    void placement(@Mixin AdminClient admin) throws IOException {
        Table table = new Table()
                .text("group", "id")
                .text("blobs", "blobs")
                .size("size", "bytes")
                .column("slots in each domain", "slots", AdminCommand::spread);
        admin.print(admin.list("/placement"), table::rows);
    }

    @Command(name = "repair", description = "Prints how much is to be repaired, and how much has been.")
    void repair(@Mixin AdminClient admin) throws IOException {
        Table table = new Table()
                .text("blobs to repair", "degraded_blobs")
                .text("spare chunks of the worst", "least_spare_chunks")
                .text("unreachable providers", "unreachable_providers")
                .text("slots changing hands", "moving_slots")
                .size("rebuilt", "rebuilt_bytes")
                .size("fetched for that", "fetched_bytes");
        admin.print(admin.get("/repair"), table::lines);
    }

    @Command(name = "audits", description = "Prints an epoch's scoreboard, and the latest penalties.")
    void audits(
            @Option(names = "--epoch", paramLabel = "N", description = "Default: the last that was scored.") @Nullable
                    Long epoch,
            @Mixin AdminClient admin)
            throws IOException {
        Table scores = new Table()
                .address("provider", "provider")
                .percent("score", "score")
                .text("challenges", "challenges")
                .money("reward", "reward");
        Table slashes = new Table()
                .text("epoch", "epoch")
                .address("slashed", "provider")
                .text("reason", "reason")
                .money("amount", "amount");
        admin.print(
                admin.get(path("/audits?epoch=%s", epoch)),
                audits -> (audits.get("scores").isEmpty()
                                ? "no scores"
                                : "epoch " + audits.get("epoch") + "\n" + scores.rows(audits.get("scores")))
                        + (audits.get("slashes").isEmpty() ? "" : "\n\n" + slashes.rows(audits.get("slashes"))));
    }

    @Command(name = "channels", description = "Lists the gateway's open payment channels.")
    void channels(@Mixin AdminClient admin) throws IOException {
        Table table = new Table()
                .text("channel", "id")
                .text("direction", "direction")
                .address("payer", "payer")
                .address("payee", "payee")
                .money("deposit", "deposit")
                .money("spent", "spent")
                .money("redeemed", "redeemed")
                .time("closes", "closes_at");
        admin.print(admin.list("/channels"), table::rows);
    }

    @Command(name = "workers", description = "Lists the gateway's background workers.")
    void workers(@Mixin AdminClient admin) throws IOException {
        Table table = new Table()
                .text("worker", "name")
                .text("rounds", "rounds")
                .text("failures", "failures")
                .time("last ended", "last_ended_at")
                .millis("took", "last_millis")
                .text("failing with", "last_failure");
        admin.print(admin.list("/workers"), table::rows);
    }

    @Command(name = "run-worker", description = "Runs one round of a worker now, and waits for it.")
    void runWorker(@Parameters(paramLabel = "NAME") String name, @Mixin AdminClient admin) throws IOException {
        admin.print(
                admin.send("POST", path("/workers/%s/run", name), Map.of()),
                worker -> name + " ran for " + worker.get("last_millis") + " ms");
    }

    @Command(name = "changes", description = "Lists who changed what, newest first.")
    void changes(
            @Option(names = "--actor", paramLabel = "NAME", description = "Only this token's.") @Nullable String actor,
            @Option(names = "--limit", paramLabel = "N", defaultValue = "50", description = "Default: 50.") int limit,
            @Mixin AdminClient admin)
            throws IOException {
        Table table = new Table()
                .time("when", "at")
                .text("who", "actor")
                .text("from", "address")
                .text("status", "status")
                .text("what", "action")
                .text("path", "path");
        admin.print(admin.list(path("/changes?actor=%s", actor), limit), table::rows);
    }

    private static String spread(JsonNode slots) {
        return slots
                .valueStream()
                .collect(Collectors.groupingBy(
                        slot -> slot.get("failure_domain").asString(), TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .map(Object::toString)
                .collect(Collectors.joining(" "));
    }
}
