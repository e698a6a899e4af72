package io.shelby4j.cli;

import io.shelby4j.gateway.objectstore.recovery.Restorer;
import io.shelby4j.host.ServiceHost;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "recover",
        description =
                "Rebuilds a gateway's empty or outdated database from its log on the network. Takes the gateway's settings.")
final class RecoverCommand implements Runnable {
    @Mixin
    private GatewayDataOptions gateway = new GatewayDataOptions();

    @Mixin
    private Report report = new Report();

    @Option(names = "--replace", description = "Discards what the database holds, even if it has buckets.")
    private boolean replace;

    @Option(
            names = "--keep-database",
            description =
                    "Recovers nothing: goes on from the database as it is, and gives up all that only the log knows.")
    private boolean keepDatabase;

    @Option(
            names = "--wait",
            paramLabel = "TIME",
            description = "How long the catalog may take to catch up with the chain (default: 10m).")
    private String wait = "10m";

    @Override
    public void run() {
        if (replace && keepDatabase) {
            throw new IllegalArgumentException("choose either --replace or --keep-database");
        }
        Duration timeout = Units.duration("--wait", wait);
        try (ServiceHost tools = gateway.open()) {
            Restorer restorer = tools.bean(Restorer.class);
            if (keepDatabase) {
                restorer.keepDatabase(timeout);
                report.add("kept_database", true)
                        .printOr(
                                "The gateway goes on from this database. `shelby4j verify` lists the objects that are gone.");
                return;
            }
            Restorer.Recovered recovered = restorer.recover(replace, timeout);
            report.add("as_of", Units.time(recovered.asOf()))
                    .add("users", recovered.users())
                    .add("buckets", recovered.buckets())
                    .add("objects", recovered.objects())
                    .add("uploads", recovered.uploads())
                    .print();
        }
    }
}
