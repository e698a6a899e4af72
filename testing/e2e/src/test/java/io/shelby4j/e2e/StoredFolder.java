package io.shelby4j.e2e;

import io.shelby4j.cli.dev.DevNetwork;
import io.shelby4j.cli.dev.DevOptions;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.cli.dev.Ports;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.protocol.Slot;
import io.shelby4j.sdk.BlobNames;
import io.shelby4j.testkit.TestClock;
import io.shelby4j.testkit.TestDatabase;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/**
 * A network that is kept in a zip file: its keys, ledger and volumes, and a {@link SqlDump}. Its clock stands in 2001, so
 * by the real one everything in it has long expired, and whatever consulted that clock would fail now and not some day.
 */
final class StoredFolder implements AutoCloseable {
    private static final Instant MADE = Instant.parse("2001-01-01T00:00:00Z");
    private static final Pattern LEFT_OUT = Pattern.compile("run/.*|(.*/)?(\\.?lock|LOCK|LOG.*|librocksdb.*)");

    private final Path folder;
    private final DatabaseSettings database;
    private final TestClock clock = new TestClock();
    private final DevNetwork network;

    private StoredFolder(Path folder, DatabaseSettings database, Instant time) throws IOException {
        this.folder = folder;
        this.database = database;
        clock.advance(Duration.between(Instant.now(), time));
        Map<String, Object> settings = Map.of(
                "shelby.workers.automatic", false, "shelby.gateway.hedging.write-patience", "1m", "server.drain", "1s");
        this.network = DevNetwork.start(
                new DevOptions(folder, Ports.free(3), Slot.COUNT, null, false, database, null, settings, clock));
    }

    static StoredFolder create(Path folder) throws IOException {
        return new StoredFolder(folder, TestDatabase.create(), MADE);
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
        return new StoredFolder(folder, database, MADE.plus(Duration.ofDays(1)));
    }

    /** Stops the network first. */
    void saveAs(Path zip) throws IOException, SQLException {
        close();
        SqlDump.save(database, folder.resolve("database"));
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(zip));
                Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                String name = folder.relativize(file).toString();
                if (!LEFT_OUT.matcher(name).matches()) {
                    out.putNextEntry(new ZipEntry(name));
                    Files.copy(file, out);
                }
            }
        }
    }

    Map<String, String> environment() {
        return network.environment();
    }

    ServiceHost gateway() {
        return ((EmbeddedNode) network.nodes().get(TestNetwork.GATEWAY)).host();
    }

    RawS3 s3() {
        Credentials key = new Credentials(
                environment().get("AWS_ACCESS_KEY_ID"), environment().get("AWS_SECRET_ACCESS_KEY"));
        return new RawS3(URI.create(environment().get("AWS_ENDPOINT_URL")).getPort(), key, clock);
    }

    @Override
    public void close() {
        network.close();
    }
}
