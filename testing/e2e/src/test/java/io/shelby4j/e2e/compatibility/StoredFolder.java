package io.shelby4j.e2e.compatibility;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.shelby4j.cli.dev.DevNetwork;
import io.shelby4j.cli.dev.DevOptions;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.cli.dev.Ports;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.objectstore.recovery.Restorer;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.protocol.Slot;
import io.shelby4j.sdk.BlobNames;
import io.shelby4j.sdk.Shelby;
import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.TestClock;
import io.shelby4j.testkit.TestDatabase;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A network that is kept in a zip file: its keys, its ledger, its volumes and a {@link SqlDump}. No worker runs by itself.
 *
 * <p>The network is made on the first day of 2001 and opened on the second, whatever the real date. By the real clock
 * everything in it has long expired, so code that consults the real clock fails at once rather than in some later year.
 */
final class StoredFolder implements AutoCloseable {
    static final Instant MADE = Instant.parse("2001-01-01T00:00:00Z");
    static final String GATEWAY = "gateway-service";
    static final String AUDITOR = "audit-service";
    static final String STORAGE = "storage-service";
    static final String CHANNELS = "payment-channel-service";

    private static final Pattern LEFT_OUT = Pattern.compile("run/.*|(.*/)?(\\.?lock|LOCK|LOG.*|librocksdb.*)");
    private static final Map<String, Object> SETTINGS = Map.of(
            "shelby.workers.automatic", false,
            // Every read goes to the stored files.
            "shelby.gateway.cache", "0B",
            // A busy machine changes neither which providers hold a blob nor which are paid for a read.
            "shelby.gateway.hedging.write-patience", "1m",
            "shelby.gateway.hedging.least-delay", "1m",
            "shelby.channels.redeem-above", "0.000000001",
            "shelby.localnet.jump-patience", "0s",
            "server.drain", "1s");

    private final Path folder;
    private final DatabaseSettings database;
    private final TestClock clock = new TestClock();
    private final HttpClient http = HttpClient.newHttpClient();
    private DevNetwork network;

    private StoredFolder(Path folder, DatabaseSettings database, Instant time, @Nullable Integer providers)
            throws IOException {
        this.folder = folder;
        this.database = database;
        clock.advance(Duration.between(Instant.now(), time));
        this.network = start(providers);
    }

    /** Starts an empty network with one placement group. */
    static StoredFolder create(Path folder) throws IOException {
        return new StoredFolder(folder, TestDatabase.create(), MADE, Slot.COUNT);
    }

    static StoredFolder open(Path zip, Path folder) throws IOException, SQLException {
        try (ZipInputStream in = new ZipInputStream(Files.newInputStream(zip))) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                Path file = BlobNames.fileIn(folder, entry.getName());
                Files.createDirectories(file.getParent());
                Files.copy(in, file);
            }
        }
        DatabaseSettings database = TestDatabase.create();
        SqlDump.load(folder.resolve("database"), database);
        return new StoredFolder(folder, database, MADE.plus(Duration.ofDays(1)), null);
    }

    private DevNetwork start(@Nullable Integer providers) throws IOException {
        return DevNetwork.start(
                new DevOptions(folder, Ports.free(3), providers, null, false, database, null, SETTINGS, clock));
    }

    /** Stops the network and writes it to a file, which must not exist. */
    void saveAs(Path zip) throws IOException, SQLException {
        network.close();
        SqlDump.save(database, folder.resolve("database"));
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(zip, CREATE_NEW));
                Stream<Path> files = Files.walk(folder)) {
            out.setLevel(Deflater.BEST_COMPRESSION);
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                String name = folder.relativize(file).toString();
                if (!LEFT_OUT.matcher(name).matches()) {
                    out.putNextEntry(new ZipEntry(name));
                    Files.copy(file, out);
                }
            }
        }
    }

    void restartWith(int providers) throws IOException {
        network.close();
        network = start(providers);
    }

    void restartGateway() {
        node(GATEWAY).stop();
        node(GATEWAY).start();
    }

    EmbeddedNode node(String name) {
        return (EmbeddedNode) network.nodes().get(name);
    }

    Path keyFile(String name) {
        return folder.resolve("keys").resolve(name + ".key");
    }

    void advanceClock(Duration step) {
        clock.advance(step);
    }

    /** Runs one round of each worker on every instance of a service, each once the catalog has caught up. */
    void run(String service, String... workers) {
        for (String worker : workers) {
            awaitCatalog();
            network.nodes().keySet().stream()
                    .filter(name -> name.startsWith(service))
                    .forEach(name -> node(name).host().workers().runOnce(worker));
        }
        awaitCatalog();
    }

    /** Runs the audits until the epoch that is in progress has been scored, and returns its scoreboard. */
    JsonNode finishEpoch() {
        run(AUDITOR, "audit");
        long epoch = admin("/audits").get("current_epoch").longValue();
        for (int step = 0; admin("/audits").get("last_scored_epoch").longValue() < epoch; step++) {
            assertThat(step).as("steps of epoch " + epoch).isLessThan(10);
            advanceClock(Duration.ofMinutes(15));
            run(AUDITOR, "audit");
        }
        return admin("/audits?epoch=" + epoch);
    }

    /** Hands every payee a voucher for all that it is owed, and has it stored in PostgreSQL. */
    void storeVouchers() {
        run(GATEWAY, "pay", "keep-vouchers");
        run(STORAGE, "keep-vouchers");
    }

    /** Writes the recovery log until it holds a whole snapshot and every change. */
    void flushLog() {
        do {
            run(GATEWAY, "log");
        } while (!query("SELECT 1 FROM gateway.log_state WHERE copy IS NOT NULL")
                .isEmpty());
    }

    /** Replaces the gateway's tables with what the recovery log holds. */
    void recoverFromLog() {
        // A database that knows the log's newest blob is refused as needing no recovery.
        assertThat(query("DELETE FROM gateway.log_blobs RETURNING 1")).isNotEmpty();
        ServiceHost gateway = node(GATEWAY).host();
        new Restorer(gateway.bean(Database.class), gateway.bean(LogStore.class)).recover(true, Duration.ofMinutes(1));
    }

    RawS3 s3() {
        return new RawS3(
                URI.create(variable("AWS_ENDPOINT_URL")).getPort(),
                variable("AWS_ACCESS_KEY_ID"),
                variable("AWS_SECRET_ACCESS_KEY"),
                clock);
    }

    Shelby sdk() {
        return Shelby.fromEnvironment(network.environment()).connect();
    }

    /** Sends a GET to the admin API, which must succeed. */
    JsonNode admin(String path) {
        return json(get(
                variable("SHELBY_ADMIN_URL") + "/admin/v1" + path,
                "Authorization",
                "Bearer " + variable("SHELBY_ADMIN_TOKEN")));
    }

    /** Sends a GET to the native API without any payment. It must succeed. */
    byte[] nativeApi(String path) {
        return get(variable("SHELBY_RPC_URL") + path, "Accept", "*/*");
    }

    /** Returns the first column of each row, as text. */
    List<String> query(String sql) {
        try (Connection connection = SqlDump.connect(database)) {
            return SqlDump.column(connection, sql);
        } catch (SQLException e) {
            throw new IllegalStateException(sql + " failed", e);
        }
    }

    static JsonNode json(byte[] text) {
        return JsonMapper.shared().readTree(text);
    }

    private void awaitCatalog() {
        String version = json(get(variable("APTOS_NODE_URL"), "Accept", "application/json"))
                .get("ledger_version")
                .asString();
        await().atMost(Duration.ofMinutes(1))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .until(() -> !query("SELECT 1 FROM catalog.checkpoint WHERE version >= " + version)
                        .isEmpty());
    }

    private byte[] get(String url, String header, String value) {
        HttpRequest request =
                HttpRequest.newBuilder(URI.create(url)).header(header, value).build();
        HttpResponse<byte[]> response =
                http.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray()).join();
        assertThat(response.statusCode()).as(url).isEqualTo(200);
        return response.body();
    }

    private String variable(String name) {
        return network.environment().get(name);
    }

    @Override
    public void close() {
        http.close();
        network.close();
    }
}
