package io.shelby4j.cli;

import io.shelby4j.cli.dev.Service;
import io.shelby4j.host.ServiceHost;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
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

    @Option(names = "--config", paramLabel = "FILE", description = "A .yaml or .properties file of settings.")
    private @Nullable Path config;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "A setting, over the file's and the environment's.")
    private Map<String, String> settings = new HashMap<>();

    /** How {@code dev --processes} makes its services end with it, even when it is killed. */
    @Option(names = "--until-input-ends", hidden = true)
    private boolean untilInputEnds;

    @Override
    public Integer call() throws InterruptedException {
        Service chosen = Service.named(service);
        if (untilInputEnds) {
            Thread.ofPlatform().daemon().start(RunCommand::haltAtEndOfInput);
        }
        Map<String, Object> all = new HashMap<>(config == null ? Map.of() : ConfigFile.read(config));
        all.putAll(settings);
        ServiceHost host = chosen.start(all, Clock.systemUTC());
        Runtime.getRuntime().addShutdownHook(new Thread(host::close));
        System.out.println(chosen + " is ready on port " + host.port());
        Thread.currentThread().join();
        return 0;
    }

    /** At once and without draining: the network may be about to start again on the same folder and ports. */
    private static void haltAtEndOfInput() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException _) {
            // The parent is gone either way.
        }
        Runtime.getRuntime().halt(1);
    }
}
