package io.shelby4j.cli;

import io.shelby4j.cli.dev.Service;
import io.shelby4j.cli.doctor.ServiceChecks;
import io.shelby4j.cli.settings.Settings;
import io.shelby4j.host.ServiceHost;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "run",
        description = "Runs one service. Settings also come from the environment, as SHELBY_DATABASE_URL does.")
final class RunCommand implements Callable<Integer> {
    @Parameters(
            paramLabel = "SERVICE",
            description =
                    "localnet, catalog-indexer, storage-service, audit-service, payment-channel-service or gateway-service.")
    private String service = "";

    @Mixin
    private SettingsOptions options = new SettingsOptions();

    @Option(
            names = "--wait",
            paramLabel = "TIME",
            description =
                    "First waits up to this long, such as 2m, for the database, the chain and the services that this one needs.")
    private @Nullable String wait;

    @Option(
            names = "--faucet-url",
            paramLabel = "URL",
            description = "First funds the service's accounts from this localnet's faucet, if they are low.")
    private @Nullable URI faucet;

    /**
     * Used by {@code dev --processes}. A child's standard input closes when its parent ends, even if the parent is
     * killed.
     */
    @Option(names = "--until-input-ends", hidden = true)
    private boolean untilInputEnds;

    @Override
    public Integer call() throws InterruptedException {
        Service chosen = Service.named(service);
        if (untilInputEnds) {
            Thread.ofPlatform().daemon().start(RunCommand::haltAtEndOfInput);
        }
        Settings settings = options.readFor(chosen);
        if (wait != null || faucet != null) {
            new StartupDependencies(new ServiceChecks(chosen, settings), faucet)
                    .await(wait == null ? Duration.ZERO : Units.duration("--wait", wait));
        }
        ServiceHost host = chosen.start(settings.values(), Clock.systemUTC());
        Runtime.getRuntime().addShutdownHook(new Thread(host::close));
        System.out.println(chosen + " is ready on port " + host.port());
        Thread.currentThread().join();
        return 0;
    }

    /** Halts without draining, because the network may be about to start again on the same folder and ports. */
    private static void haltAtEndOfInput() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException _) {
            // An error also means that the parent has gone.
        }
        Runtime.getRuntime().halt(1);
    }
}
