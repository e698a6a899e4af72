package io.shelby4j.e2e.upkeep;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.s3.S3Server;
import io.shelby4j.host.Workers;
import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.RawS3;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * The gateway's background workers, as seen on the providers' volumes and on the chain. Each test starts with only the
 * recovery log on the volumes, and deleting its bucket must return them to that state.
 */
class UpkeepTest {
    private static final String LARGE = Data.text(noise(MIB));
    private static TestNetwork network;

    private final RawS3 s3 = network.raw();
    private final String name = network.newBucket();
    private final String bucket = "/" + name;

    @BeforeAll
    static void start() {
        network = TestNetwork.start(16, TestNetwork.WITH_LOG);
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
    }

    @AfterEach
    void deletingEverythingFreesAllTheSpace() {
        s3.deleteVersions(bucket);
        assertThat(s3.send("DELETE", bucket, "").outcome()).isEqualTo("204");
        network.collectGarbage();
        assertThat(files()).isEmpty();
        assertThat(count("log_blobs")).isOne();
        Stream.of("blobs", "dead_blobs", "extents", "parts", "releases")
                .forEach(table -> assertThat(count(table)).as(table).isZero());
    }

    @Test
    void smallObjectsShareABlobAndAMostlyDeadPackIsRewritten() {
        int size = 50_000;
        IntStream.range(0, 40).forEach(i -> s3.put(bucket + "/" + i, LARGE.substring(i, i + size)));
        assertThat(bytesOnVolumes()).isZero();
        network.run("pack");
        network.closeBlobs();
        long packed = bytesOnVolumes();
        assertThat(count("blobs")).isOne();
        assertThat(packed).isBetween(40L * size * 16 / 10, 40L * size * 2);

        s3.put(bucket + "/copy", "", "x-amz-copy-source", bucket + "/39");
        IntStream.range(3, 40).forEach(i -> s3.send("DELETE", bucket + "/" + i, ""));
        network.run("collect", "rewrite");
        network.collectGarbage();

        assertThat(bytesOnVolumes()).isLessThan(packed / 4);
        Map.of("0", 0, "2", 2, "copy", 39).forEach((key, i) -> assertBody(key, LARGE.substring(i, i + size)));
    }

    @Test
    void aReaderOnAnotherGatewayFinishesAnObjectThatIsDeletedMeanwhile() throws IOException {
        byte[] bytes = noise(40 * MIB);
        EmbeddedNode replica = network.addGateway();
        network.s3().putObject(request -> request.bucket(name).key("k"), RequestBody.fromBytes(bytes));
        S3Client elsewhere = clientOf(replica);

        try (InputStream reading =
                elsewhere.getObject(request -> request.bucket(name).key("k"))) {
            s3.send("DELETE", bucket + "/k", "");
            assertThat(elsewhere.listObjectsV2(request -> request.bucket(name)).contents())
                    .isEmpty();
            replica.host().workers().runOnce("hold");
            network.collectGarbage();
            assertThat(count("blobs")).isOne();
            assertSame(reading.readAllBytes(), bytes);
        }
        replica.stop();
        expireHolds();
    }

    @Test
    void anUploadInProgressIsNotCollectedAndOneThatFailedIs() throws IOException {
        for (String rest : List.of(LARGE.substring(5), "")) {
            try (RawS3.Connection connection = s3.connect()) {
                connection.write(s3.head("PUT", bucket + "/" + rest.length(), MIB, "expect", "100-continue"));
                connection.read(true);
                connection.write(LARGE.substring(0, 5));
                network.collectGarbage();
                connection.write(rest);
                connection.stopSending();
                assertThat(connection.read(false).outcome()).isEqualTo(rest.isEmpty() ? "400 IncompleteBody" : "200");
            }
        }
        network.collectGarbage();
        assertThat(count("blobs")).isOne();
        assertBody(Integer.toString(MIB - 5), LARGE);
    }

    @Test
    void lifecycleFollowsTheChainsTimeAndNotTheGatewaysClock() {
        assertThat(s3.put(bucket + "?lifecycle", """
                        <LifecycleConfiguration><Rule><Status>Enabled</Status><Filter/>
                          <Expiration><Days>1</Days></Expiration></Rule></LifecycleConfiguration>
                        """).outcome()).isEqualTo("200");
        s3.put(bucket + "/k", "x");

        EmbeddedNode aYearAhead = network.addGateway(Clock.offset(network.clock(), Duration.ofDays(365)));
        aYearAhead.host().workers().runOnce("lifecycle");
        aYearAhead.stop();
        assertThat(s3.get(bucket).all("Key")).containsExactly("k");

        network.clock().advance(Duration.ofDays(3));
        network.run("lifecycle");
        assertThat(s3.get(bucket).all("Key")).isEmpty();
    }

    @Test
    void replicasRunASharedWorkerOnceBetweenThemAndOneThatSkipsTheLogStillTakesWrites() {
        // Lifecycle is due. The log is not, as if a third replica had just written a batch.
        network.run("log");
        network.sql().update("DELETE FROM gateway.worker_schedule WHERE name = 'lifecycle'");
        network.sql()
                .update(
                        "UPDATE gateway.worker_schedule SET lock_until = lock_until + interval '1 day' WHERE name = 'log'");
        Map<String, Boolean> automatic = Map.of("shelby.workers.automatic", true);
        EmbeddedNode first = network.addGateway(network.clock(), automatic);
        EmbeddedNode second = network.addGateway(network.clock(), automatic);
        List<Workers> workers = List.of(first.host().workers(), second.host().workers());
        try {
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> rounds(workers, "lifecycle") > 0
                            && workers.stream()
                                    .allMatch(each ->
                                            each.status("sample-traffic").rounds() > 0));
            first.stop();
            clientOf(second).putObject(request -> request.bucket(name).key("k"), RequestBody.fromString("written"));
            assertThat(count("log_changes")).isPositive();
        } finally {
            first.stop();
            second.stop();
            expireHolds();
        }

        // Stopping waits for the rounds that had begun, so these counts are final.
        assertThat(rounds(workers, "lifecycle")).isOne();
        assertThat(rounds(workers, "log")).isZero();
        assertThat(count("log_changes"))
                .as("a replica that stops writes a last batch")
                .isZero();
        assertBody("k", "written");
    }

    @Test
    void theMasterKeyRotatesWithoutTouchingAVolumeAndAMissingOneStopsTheStart() throws IOException {
        s3.put(bucket + "/large", LARGE);
        network.closeBlobs();
        s3.put(bucket + "/small", "unpacked");
        network.run("log");
        List<Path> files = files();
        Path keyFile = network.folder().keyFile("master");
        String old = Files.readString(keyFile);
        String fresh = MasterKeys.newLine();

        Files.writeString(keyFile, fresh);
        assertThatThrownBy(network::restartGateway).hasMessageContaining("put that key back");

        Files.writeString(keyFile, fresh + old);
        network.restartGateway();
        assertThat(network.admin("GET", "/upkeep", "")
                        .get("secrets_under_retired_keys")
                        .asInt())
                .as("an access key, a data key, a small object and the log")
                .isEqualTo(4);
        network.run("reseal");
        Files.writeString(keyFile, fresh);
        network.restartGateway();

        assertBody("large", LARGE);
        assertBody("small", "unpacked");
        assertThat(files()).isEqualTo(files);
    }

    @Test
    void aGatewayWithAnotherAccountDoesNotStart() {
        Map<String, Object> settings =
                new HashMap<>(network.node(TestNetwork.GATEWAY).settings());
        settings.put("shelby.gateway.key-file", network.env("SHELBY_KEY_FILE"));
        assertThatThrownBy(new EmbeddedNode(Service.GATEWAY_SERVICE, settings, network.clock())::start)
                .hasMessageContaining("give it the original key-file");
    }

    @Test
    void noPlaintextBucketOrKeyReachesAVolumeOrTheChain() throws IOException {
        String plaintext = "plaintext-marker";
        s3.put(bucket + "/key-marker-1", plaintext.repeat(100_000));
        network.closeBlobs();
        s3.put(bucket + "/key-marker-2", plaintext);
        assertThat(network.sql().any("SELECT FROM gateway.extents WHERE position($1 IN sealed_bytes) > 0", (Object)
                        plaintext.getBytes(UTF_8)))
                .isFalse();
        network.run("log", "pack", "log");

        assertThat(files()).hasSize(32);
        List<Path> files = new ArrayList<>(Disks.files(network.volumes()));
        assertThat(files).as("with the log").hasSizeGreaterThanOrEqualTo(64);
        files.addAll(Disks.files(List.of(network.folder().ledger())));
        for (Path file : files) {
            String content = file + Files.readString(file, ISO_8859_1);
            assertThat(Stream.of(plaintext, name, "key-marker").filter(content::contains))
                    .as(file.toString())
                    .isEmpty();
        }
    }

    @Test
    void providersKeepTheirChunksWhileTheCatalogIsEmptyAndSweepWhatEndedWhileTheyWereDown() {
        s3.put(bucket + "/kept", LARGE);
        network.closeBlobs();
        long kept = bytesOnVolumes();
        s3.put(bucket + "/deleted", LARGE);
        network.closeBlobs();
        s3.send("DELETE", bucket + "/deleted", "");
        network.run("collect", "log", "collect");
        network.awaitCatalog();

        long unswept = bytesOnVolumes();
        EmbeddedNode indexer = network.node("catalog-indexer");
        indexer.stop();
        network.sql().update("DELETE FROM catalog.blob");
        network.storageServices().forEach(service -> service.host().workers().runOnce("sweep-all"));
        assertThat(bytesOnVolumes()).isEqualTo(unswept).isGreaterThanOrEqualTo(2 * kept);

        indexer.settings().put("shelby.indexer.rebuild", true);
        indexer.start();
        network.runOnProviders("sweep-all");
        assertThat(bytesOnVolumes()).isEqualTo(kept);
        assertBody("kept", LARGE);
    }

    private static S3Client clientOf(EmbeddedNode replica) {
        int port = replica.host().bean(S3Server.class).port();
        return network.s3(network.rootKey(), URI.create("http://127.0.0.1:" + port));
    }

    private static long rounds(List<Workers> replicas, String worker) {
        return replicas.stream().mapToLong(each -> each.status(worker).rounds()).sum();
    }

    /** The holds of a replica that has stopped would otherwise last for another minute. */
    private static void expireHolds() {
        network.sql().update("UPDATE gateway.holds SET until = now()");
    }

    private void assertBody(String key, String expected) {
        assertSame(s3.get(bucket + "/" + key).body().getBytes(ISO_8859_1), expected.getBytes(ISO_8859_1));
    }

    private static long bytesOnVolumes() {
        return files().stream().mapToLong(file -> file.toFile().length()).sum();
    }

    /** Returns the files on the volumes, except those of the recovery log. */
    private static List<Path> files() {
        List<String> log =
                network.sql().list("SELECT blob_id::text FROM gateway.log_blobs", row -> row.text("blob_id"));
        return Disks.files(network.volumes()).stream()
                .filter(file -> !log.contains(file.getFileName().toString().replaceFirst("\\..*", "")))
                .toList();
    }

    private static long count(String table) {
        return network.sql()
                .first("SELECT count(*) AS n FROM gateway." + table, row -> row.number("n"))
                .orElseThrow();
    }
}
