package io.shelby4j.cli;

import io.shelby4j.cli.dev.DevNetwork;
import io.shelby4j.cli.dev.DevOptions;
import io.shelby4j.cli.dev.NetworkDelay;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.cli.settings.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "dev", description = "Runs a whole network on this machine, until it is stopped.")
final class DevCommand implements Callable<Integer> {
    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Where the network keeps everything (default: shelby-data).")
    private Path data = Path.of("shelby-data");

    @Option(
            names = "--port",
            paramLabel = "N",
            description = "S3 listens on N, the admin API on N+1 and the native API on N+2 (default: 9000).")
    private int port = 9000;

    @Option(
            names = "--providers",
            paramLabel = "N",
            description = "At least 16 (default: 20, or as many as DIR already has).")
    private @Nullable Integer providers;

    @Option(names = "--processes", description = "Gives each service its own process, started again when it dies.")
    private boolean processes;

    @Option(names = "--epoch", paramLabel = "TIME", description = "The length of an audit epoch (default: 60s).")
    private String epoch = "60s";

    @Option(
            names = "--cache",
            paramLabel = "SIZE",
            description =
                    "The size of the gateway's hot cache; 0 turns it off (default: 256MiB, or an eighth of the heap if that is less).")
    private @Nullable String cache;

    @Option(
            names = "--delay",
            paramLabel = "TIME",
            description = "Adds this to each round trip to a provider, such as 50ms.")
    private @Nullable String delay;

    @Option(names = "--jitter", paramLabel = "TIME", description = "Adds up to this much more, at random.")
    private @Nullable String jitter;

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "Gives the services a setting.")
    private Map<String, String> settings = new HashMap<>();

    @Override
    public Integer call() throws IOException, InterruptedException {
        Map<String, Object> all = new HashMap<>();
        if (cache != null) {
            all.put("shelby.gateway.cache", Units.bytes("--cache", cache) + "B");
        }
        // Spring reads the environment itself. This only validates it.
        new Settings(Service.knownSettings()).addEnvironment(System.getenv());
        all.putAll(new Settings(Service.knownSettings()).add("--set", settings).values());
        NetworkDelay networkDelay = new NetworkDelay(
                delay == null ? Duration.ZERO : Units.duration("--delay", delay),
                jitter == null ? Duration.ZERO : Units.duration("--jitter", jitter));
        DevNetwork network = DevNetwork.start(new DevOptions(
                data,
                port,
                providers,
                Units.duration("--epoch", epoch),
                processes,
                null,
                networkDelay.equals(NetworkDelay.NONE) ? null : networkDelay,
                all,
                Clock.systemUTC()));
        Runtime.getRuntime().addShutdownHook(new Thread(network::close));
        System.out.printf(
                """
                The network is ready. S3 is at %1$s. In another terminal:

                  . %2$s
                  aws --endpoint-url %1$s s3 mb s3://demo
                  aws --endpoint-url %1$s s3 cp FILE s3://demo/

                The console is at %3$s; sign in with the SHELBY_ADMIN_TOKEN in that file.
                Ctrl-C stops it. Started again on the same folder, it has all its data.
                """,
                network.environment().get("AWS_ENDPOINT_URL"),
                DevNetwork.shellWord(network.folder().env().toString()),
                network.environment().get("SHELBY_ADMIN_URL"));
        Thread.currentThread().join();
        return 0;
    }
}
