package io.shelby4j.cli.dev;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.Parallel;
import io.shelby4j.postgres.LocalPostgres;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** PostgreSQL, the localnet and every service on loopback, talking over their real protocols. */
public final class DevNetwork implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(DevNetwork.class);
    private static final Amount ALLOWANCE = Amount.ofDollars(100_000);
    private static final int MAX_CONCURRENT_FUNDINGS = 64;
    private static final Duration CATCH_UP_LIMIT = Duration.ofMinutes(10);

    private final DevOptions options;
    private final DataFolder folder;
    private final Map<String, Node> nodes = new ConcurrentHashMap<>();
    private final Map<String, DelayProxy> delayProxies = new ConcurrentHashMap<>();
    /** The steps that stop the network, in the reverse of the order in which its parts started. */
    private final Deque<Runnable> teardown = new ConcurrentLinkedDeque<>();

    private Map<String, String> environment = Map.of();

    private DevNetwork(DevOptions options, DataFolder folder) {
        this.options = options;
        this.folder = folder;
        teardown.push(folder::close);
    }

    /** Returns once a write would succeed. A start that fails leaves nothing running. */
    public static DevNetwork start(DevOptions options) throws IOException {
        DevNetwork network = new DevNetwork(options, new DataFolder(options.data()));
        try {
            network.bringUp();
            return network;
        } catch (IOException | RuntimeException e) {
            network.close();
            throw e;
        }
    }

    private void bringUp() throws IOException {
        for (int port = options.port(); port < options.port() + DevOptions.PUBLIC_PORTS; port++) {
            if (!Ports.isFree(port)) {
                throw new IllegalStateException(
                        "port " + port
                                + " is already in use. The network takes three ports from --port on; choose another, or stop what is using it");
            }
        }
        Topology topology = new Topology(folder, options);
        List<Address> accounts = topology.accounts();
        try (ShelbyContract connection = ShelbyContract.connect(topology.chain())) {
            BlockingContract contract = new BlockingContract(connection);
            AtomicReference<DatabaseSettings> started = new AtomicReference<>();
            inParallel(List.of(() -> started.set(startDatabase()), () -> {
                launch("localnet", Service.LOCALNET, topology.localnet());
                fund(accounts, contract, topology.faucet());
                enableOpenBlobs(contract, KeyFile.read(folder.keyFile("admin")));
                if (options.epoch() != null) {
                    EpochLength.set(contract, KeyFile.read(folder.keyFile("admin")), options.epoch());
                }
            }));
            DatabaseSettings database = requireNonNull(started.get());

            List<Runnable> services = new ArrayList<>();
            // Added first so that they stop last, after the other services have sent them their final vouchers.
            IntStream.range(0, Topology.OPERATORS)
                    .forEach(i -> services.add(add(
                            "payment-channel-service-" + i,
                            Service.PAYMENT_CHANNEL_SERVICE,
                            topology.channels(i, database))::start));
            services.add(() -> launch("catalog-indexer", Service.CATALOG_INDEXER, topology.indexer(database)));
            IntStream.range(0, Topology.STORAGE_SERVICES)
                    .forEach(i ->
                            services.add(() -> launchStorage("storage-service-" + i, topology.storage(i, database))));
            inParallel(services);
            awaitCatalog(contract, database);
            // These start last, so that the services that they call are already up. They are also the first to stop.
            inParallel(List.of(
                    add("audit-service", Service.AUDIT_SERVICE, topology.auditor(database))::start,
                    add("gateway-service", Service.GATEWAY_SERVICE, topology.gateway(database))::start));
        }
        environment = topology.environment();
        folder.writeEnv(environment);
    }

    /** A ledger of release 0.1.0 has them off. Every service here is of this release, so none can be stopped by them. */
    private static void enableOpenBlobs(BlockingContract contract, AccountKey admin) {
        if (!contract.openBlobsEnabled() && contract.config().admin().equals(admin.address())) {
            contract.as(admin).send(new Config.SetOpenBlobs(true));
        }
    }

    private DatabaseSettings startDatabase() {
        if (options.database() != null) {
            return options.database();
        }
        LocalPostgres postgres = LocalPostgres.start(folder.postgres());
        teardown.push(postgres::close);
        return postgres.settings();
    }

    private void launchStorage(String name, Map<String, Object> settings) {
        if (options.networkDelay() != null) {
            DelayProxy delayProxy =
                    new DelayProxy((int) requireNonNull(settings.get("server.port")), options.networkDelay());
            teardown.addLast(delayProxy::close);
            delayProxies.put(name, delayProxy);
            boolean tls = options.settings().containsKey("shelby.backbone.certificate-file");
            settings.put("shelby.storage.url", (tls ? "https" : "http") + "://127.0.0.1:" + delayProxy.port());
        }
        launch(name, Service.STORAGE_SERVICE, settings);
    }

    private void launch(String name, Service service, Map<String, Object> ownSettings) {
        add(name, service, ownSettings).start();
    }

    private Node add(String name, Service service, Map<String, Object> ownSettings) {
        Map<String, Object> settings = new HashMap<>();
        // Convert the values to text, so that a service reads the same values in this process as in one of its own.
        ownSettings.forEach((key, value) -> settings.put(key, value.toString()));
        settings.put("server.address", "127.0.0.1");
        settings.putAll(options.settings());
        Path file = folder.writeSettings(name, settings);
        Node node = options.processes()
                ? new ProcessNode(name, service, file, folder.run())
                : new EmbeddedNode(service, settings, options.clock());
        nodes.put(name, node);
        teardown.push(node::stop);
        return node;
    }

    /** Funds from the faucet each account that has less than half of its allowance. */
    public static void fund(List<Address> accounts, BlockingContract contract, URI faucet) {
        Amount low = new Amount(ALLOWANCE.nanos() / 2);
        Parallel.forEach(accounts, MAX_CONCURRENT_FUNDINGS, account -> {
            if (low.isAbove(contract.balance(account))) {
                contract.fund(faucet, account, ALLOWANCE);
            }
        });
    }

    /**
     * Waits for the catalog, because the providers' URLs change at each start and the gateway must not see the old
     * ones.
     */
    private static void awaitCatalog(BlockingContract contract, DatabaseSettings settings) {
        try (Database database = new Database(settings)) {
            new BlockingCatalog(new Catalog(database.connections()))
                    .awaitVersion(contract.head().version(), CATCH_UP_LIMIT);
        }
    }

    /**
     * Runs the steps in parallel. It waits for all, even after one has failed, so that nothing is still starting when
     * the network is stopped.
     */
    private static void inParallel(List<Runnable> steps) {
        try {
            CompletableFuture.allOf(steps.stream()
                            .map(step -> CompletableFuture.runAsync(step, work -> new Thread(work).start()))
                            .toArray(CompletableFuture[]::new))
                    .join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** The variables in the folder's {@code env} file. */
    public Map<String, String> environment() {
        return environment;
    }

    public DataFolder folder() {
        return folder;
    }

    /**
     * Returns the services by name, such as {@code localnet}, {@code catalog-indexer}, {@code storage-service-0} and
     * {@code gateway-service}.
     */
    public Map<String, Node> nodes() {
        return Map.copyOf(nodes);
    }

    /** Returns the proxy in front of a storage service. The network must have been started with a delay. */
    public DelayProxy delayProxy(String storageService) {
        return requireNonNull(delayProxies.get(storageService));
    }

    /** Quotes text, if necessary, so that a POSIX shell reads it as one word. */
    public static String shellWord(String text) {
        return text.matches("[\\w./:@+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    @Override
    public synchronized void close() {
        for (Runnable step = teardown.poll(); step != null; step = teardown.poll()) {
            try {
                step.run();
            } catch (RuntimeException e) {
                log.warn("Part of the network did not stop cleanly", e);
            }
        }
    }
}
