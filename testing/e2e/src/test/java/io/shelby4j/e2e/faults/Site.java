package io.shelby4j.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.cli.dev.DataFolder;
import io.shelby4j.cli.dev.DevNetwork;
import io.shelby4j.cli.dev.DevOptions;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.cli.dev.Ports;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.host.Sql;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.disk.SimulatedDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.springframework.util.FileSystemUtils;

/**
 * The network of {@code shelby4j dev} with a second gateway. Every worker runs on its own schedule, and each process is
 * on a machine that a test can make fail. The test's own connections to the chain and the database are never cut.
 */
final class Site implements AutoCloseable {
    static final int PROVIDERS = 16;
    static final String POSTGRES = "postgres";
    static final String CHAIN = "localnet";
    static final String INDEXER = "catalog-indexer";
    static final String AUDITOR = "audit-service";
    static final List<String> GATEWAYS = List.of("gateway-service", "gateway-service-1");
    static final List<String> STORAGE =
            IntStream.range(0, 5).mapToObj(n -> "storage-service-" + n).toList();
    static final List<String> OTHERS =
            List.of(CHAIN, INDEXER, AUDITOR, "payment-channel-service-0", "payment-channel-service-1");
    static final List<String> MACHINES = Stream.of(List.of(POSTGRES), OTHERS, STORAGE, GATEWAYS)
            .flatMap(List::stream)
            .toList();
    static final String CLIENTS = "clients";
    static final Duration PATIENCE = Duration.ofMinutes(2);

    /** These settings make background work that normally takes minutes happen in seconds. */
    private static final Map<String, Object> SHORT_INTERVALS = Map.of(
            "shelby.gateway.grace",
            "5s",
            "shelby.gateway.log.pause",
            "2s",
            "shelby.gateway.cache",
            "0B",
            "shelby.gateway.open-blobs.max-idle",
            "2s",
            "shelby.gateway.open-blobs.max-age",
            "6s",
            "shelby.storage.scrub-period",
            "5s",
            "shelby.storage.scrub-rate",
            "4MB",
            "server.drain",
            "0s");

    private final Path folder = Files.createTempDirectory("shelby4j-faults");
    private final Wiring wiring = new Wiring();
    private final Wiring.Incarnation clients = wiring.newIncarnation(CLIENTS);
    private final Wiring.Incarnation observer = wiring.newIncarnation("observer");
    private final ExecutorService backgroundStops = Executors.newCachedThreadPool();
    private final Map<String, Machine> machines = new HashMap<>();
    private final Map<Integer, Wiring.Target> targets = new HashMap<>();
    private final List<SimulatedDisk> disks = new ArrayList<>();
    private final List<RawS3> s3;
    private final DataFolder data;
    private final Database database;
    private final ShelbyContract contract;

    Site(Duration epoch) throws IOException {
        PostgresMachine postgres = new PostgresMachine(folder.resolve("postgres"), wiring);
        machines.put(POSTGRES, postgres);
        postgres.start();
        int port = wiring.listen(observer, new Wiring.Target(POSTGRES, PostgresMachine.PORT));
        targets.put(port, new Wiring.Target(POSTGRES, PostgresMachine.PORT));
        DatabaseSettings connection = new DatabaseSettings(
                "postgresql://127.0.0.1:" + port + "/postgres",
                postgres.settings().user(),
                postgres.settings().password(),
                8);
        Map<String, Object> idle = new HashMap<>(SHORT_INTERVALS);
        idle.put("shelby.workers.automatic", false);
        Map<String, Map<String, Object>> settings = new HashMap<>();
        Credentials key;
        // A first start creates the keys, the accounts and the settings.
        try (DevNetwork first = DevNetwork.start(new DevOptions(
                folder.resolve("data"),
                Ports.free(3),
                PROVIDERS,
                epoch,
                false,
                connection,
                null,
                idle,
                Clock.systemUTC()))) {
            first.nodes().forEach((name, node) -> settings.put(name, ((EmbeddedNode) node).settings()));
            key = new Credentials(
                    first.environment().get("AWS_ACCESS_KEY_ID"),
                    first.environment().get("AWS_SECRET_ACCESS_KEY"));
            data = first.folder();
        }
        for (int provider = 0; provider < PROVIDERS; provider++) {
            disks.add(new SimulatedDisk(folder.resolve("disk-" + provider)));
        }
        settings.forEach(this::addMachine);
        addMachine(GATEWAYS.getLast(), settings.get(GATEWAYS.getFirst()));
        s3 = GATEWAYS.stream()
                .map(name -> new RawS3(
                        wiring.listen(clients, new Wiring.Target(name, "shelby.gateway.s3-port")),
                        key.accessKeyId(),
                        key.secretAccessKey(),
                        Clock.systemUTC()))
                .toList();
        database = new Database(connection);
        contract = ShelbyContract.connect(
                Localnet.onPort(wiring.listen(observer, new Wiring.Target(CHAIN, "server.port"))));
        start(List.of(CHAIN));
        start(MACHINES.stream()
                .filter(name -> !wiring.isServing(name) && !name.equals(AUDITOR) && !GATEWAYS.contains(name))
                .toList());
        catalog()
                .awaitVersion(contract.node().head().block().version(), PATIENCE)
                .block();
        start(MACHINES.stream().filter(name -> !wiring.isServing(name)).toList());
    }

    private void addMachine(String name, Map<String, Object> original) {
        Map<String, Object> settings = new HashMap<>(original);
        settings.remove("shelby.workers.automatic");
        Map<String, SimulatedDisk> own = new TreeMap<>();
        original.forEach((setting, value) -> {
            if (ServiceMachine.namesPort(setting)) {
                targets.putIfAbsent(Integer.parseInt(value.toString()), new Wiring.Target(name, setting));
            } else if (setting.endsWith(".volume")) {
                own.put(
                        setting,
                        disks.get(Integer.parseInt(
                                Path.of(value.toString()).getFileName().toString())));
            }
        });
        if (STORAGE.contains(name) || name.equals(AUDITOR)) {
            settings.put(
                    name.equals(AUDITOR) ? "shelby.audit.url" : "shelby.storage.url",
                    "http://127.0.0.1:" + wiring.listen(observer, new Wiring.Target(name, "server.port")));
        }
        machines.put(name, new ServiceMachine(name, settings, own, targets, wiring, backgroundStops));
    }

    /** Starts the machines in parallel, and retries each until it is serving, as a supervisor would. */
    void start(List<String> names) {
        List<Callable<Boolean>> starts = names.stream()
                .<Callable<Boolean>>map(name -> () -> {
                    await(name + " starts")
                            .pollInSameThread()
                            .pollDelay(Duration.ZERO)
                            .dontCatchUncaughtExceptions()
                            .atMost(PATIENCE)
                            .untilAsserted(() -> tryToStart(name));
                    return true;
                })
                .toList();
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            starts.stream().map(threads::submit).toList().forEach(Site::join);
        }
    }

    private void tryToStart(String name) {
        if (!name.equals(POSTGRES) && !name.equals(CHAIN)) {
            assertThat(POSTGRES).matches(wiring::isServing);
        }
        assertThatCode(machine(name)::start).doesNotThrowAnyException();
    }

    static <T> T join(Future<T> work) {
        try {
            return work.get();
        } catch (ExecutionException e) {
            throw new AssertionError(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new AssertionError(e);
        }
    }

    /**
     * Returns a condition to wait for. It ignores uncaught exceptions in other threads, which killed services are
     * expected to throw.
     */
    static ConditionFactory eventually(String what) {
        return await(what)
                .dontCatchUncaughtExceptions()
                .ignoreExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(250))
                .atMost(PATIENCE);
    }

    /** The leases of a gateway that was killed would otherwise last for another minute. */
    void expireLeases() {
        sql().update("UPDATE gateway.blob_leases SET until = '-infinity'");
    }

    Machine machine(String name) {
        return machines.get(name);
    }

    ServiceHost host(String name) {
        return ((ServiceMachine) machine(name)).host();
    }

    Wiring wiring() {
        return wiring;
    }

    /** Returns the disks, in the order of their providers. */
    List<SimulatedDisk> disks() {
        return disks;
    }

    List<SimulatedDisk> disksOf(String name) {
        return machine(name) instanceof ServiceMachine service ? service.disks() : List.of();
    }

    /** Returns one client for each gateway. */
    List<RawS3> s3() {
        return s3;
    }

    DataFolder data() {
        return data;
    }

    Sql sql() {
        return database.sql();
    }

    Catalog catalog() {
        return new Catalog(database.connections());
    }

    ShelbyContract contract() {
        return contract;
    }

    /** The database and the chain go last, so that the others stop without waiting for them. */
    @Override
    public void close() throws IOException {
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            MACHINES.stream()
                    .filter(name -> !name.equals(POSTGRES) && !name.equals(CHAIN) && wiring.isServing(name))
                    .forEach(name -> threads.execute(host(name)::close));
        }
        database.close();
        contract.close();
        Stream.of(CHAIN, POSTGRES)
                .filter(wiring::isServing)
                .forEach(name -> machine(name).kill());
        backgroundStops.shutdown();
        wiring.close();
        FileSystemUtils.deleteRecursively(folder);
    }
}
