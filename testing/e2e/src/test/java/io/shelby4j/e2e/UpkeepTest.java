package io.shelby4j.e2e;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.s3.S3Server;
import io.shelby4j.testkit.Disks;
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

/** Packing, collection, lifecycle and key rotation. Each test starts, and must be able to end, with nothing on the volumes but the log. */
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
    void deletingEverythingGivesTheSpaceBack() {
        RawS3.Response versions = s3.get(bucket + "?versions");
        for (int i = 0; i < versions.all("Key").size(); i++) {
            s3.send(
                    "DELETE",
                    bucket + "/" + versions.all("Key").get(i) + "?versionId="
                            + versions.all("VersionId").get(i),
                    "");
        }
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
        assertThat(used()).isZero();
        network.run("pack");
        long packed = used();
        assertThat(count("blobs")).isOne();
        assertThat(packed).isBetween(40L * size * 16 / 10, 40L * size * 2);

        s3.put(bucket + "/copy", "", "x-amz-copy-source", bucket + "/39");
        IntStream.range(3, 40).forEach(i -> s3.send("DELETE", bucket + "/" + i, ""));
        network.run("collect", "rewrite");
        network.collectGarbage();

        assertThat(used()).isLessThan(packed / 4);
        Map.of("0", 0, "2", 2, "copy", 39).forEach((key, i) -> assertBody(key, LARGE.substring(i, i + size)));
    }

    @Test
    void aCopyStoresNothingAndOutlivesItsSource() {
        s3.put(bucket + "/source", LARGE);
        long before = used();
        s3.put(bucket + "/copy", "", "x-amz-copy-source", bucket + "/source");
        String upload = bucket + "/part?uploadId="
                + s3.send("POST", bucket + "/part?uploads", "").all("UploadId").getFirst();
        String etag = s3.put(
                        upload + "&partNumber=1",
                        "",
                        "x-amz-copy-source",
                        bucket + "/source",
                        "x-amz-copy-source-range",
                        "bytes=20000-900000")
                .all("ETag")
                .getFirst();
        s3.send("DELETE", bucket + "/source", "");
        network.collectGarbage();
        assertBody("copy", LARGE);

        s3.send("DELETE", bucket + "/copy", "");
        network.collectGarbage();
        s3.send(
                "POST",
                upload,
                "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>" + etag
                        + "</ETag></Part></CompleteMultipartUpload>");
        assertBody("part", LARGE.substring(20_000, 900_001));
        assertThat(used()).isEqualTo(before);
    }

    @Test
    void aReaderOnAnotherGatewayFinishesAnObjectDeletedUnderIt() throws IOException {
        byte[] bytes = noise(40 * MIB);
        EmbeddedNode replica = network.addGateway();
        network.s3().putObject(request -> request.bucket(name).key("k"), RequestBody.fromBytes(bytes));
        S3Client elsewhere = network.s3(
                network.rootKey(),
                URI.create("http://127.0.0.1:"
                        + replica.host().bean(S3Server.class).port()));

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
        network.sql().update("UPDATE gateway.holds SET until = now()"); // As after a minute of silence.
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
    void lifecycleExpiresObjectsOldVersionsMarkersAndAbandonedUploads() {
        s3.put(bucket + "?versioning", BucketFeaturesTest.ENABLE_VERSIONING);
        assertThat(s3.put(bucket + "?lifecycle", """
                        <LifecycleConfiguration><Rule><ID>logs</ID><Status>Enabled</Status><Filter><Prefix>logs/</Prefix></Filter>
                          <Expiration><Days>10</Days></Expiration>
                          <NoncurrentVersionExpiration><NoncurrentDays>3</NoncurrentDays></NoncurrentVersionExpiration>
                          <AbortIncompleteMultipartUpload><DaysAfterInitiation>3</DaysAfterInitiation></AbortIncompleteMultipartUpload>
                        </Rule><Rule><Status>Disabled</Status><Filter/><Expiration><Days>1</Days></Expiration></Rule></LifecycleConfiguration>
                        """).outcome()).isEqualTo("200");
        s3.put(bucket + "/keep", "x");
        s3.put(bucket + "/logs/a", "old");
        assertThat(s3.put(bucket + "/logs/a", "new").header("x-amz-expiration")).endsWith("rule-id=\"logs\"");
        s3.send("POST", bucket + "/logs/b?uploads", "");

        EmbeddedNode aYearAhead = network.addGateway(Clock.offset(network.clock(), Duration.ofDays(365)));
        aYearAhead.host().workers().runOnce("lifecycle");
        aYearAhead.stop();

        assertThat(afterDays(2)).containsExactly("keep", "logs/a", "logs/a", "logs/b");
        assertThat(afterDays(3)).containsExactly("keep", "logs/a");
        assertThat(afterDays(7)).containsExactly("keep", "logs/a", "logs/a");
        assertThat(s3.get(bucket + "/logs/a").outcome()).isEqualTo("404 NoSuchKey");
        assertThat(afterDays(5)).containsExactly("keep", "logs/a");
        assertThat(afterDays(7)).containsExactly("keep");
    }

    @Test
    void theMasterKeyRotatesWithoutTouchingAVolumeAndAMissingOneStopsTheStart() throws IOException {
        s3.put(bucket + "/large", LARGE);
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
        long kept = used();
        s3.put(bucket + "/deleted", LARGE);
        s3.send("DELETE", bucket + "/deleted", "");
        network.run("collect", "log", "collect");
        network.awaitCatalog();

        long unswept = used();
        EmbeddedNode indexer = network.node("catalog-indexer");
        indexer.stop();
        network.sql().update("DELETE FROM catalog.blob");
        network.storageServices().forEach(service -> service.host().workers().runOnce("sweep-all"));
        assertThat(used()).isEqualTo(unswept).isGreaterThanOrEqualTo(2 * kept);

        indexer.settings().put("shelby.indexer.rebuild", true);
        indexer.start();
        network.runOnProviders("sweep-all");
        assertThat(used()).isEqualTo(kept);
        assertBody("kept", LARGE);
    }

    /** The keys of all versions, markers and uploads. */
    private List<String> afterDays(int days) {
        network.clock().advance(Duration.ofDays(days));
        network.run("lifecycle");
        return Stream.of("?versions", "?uploads")
                .flatMap(listing -> s3.get(bucket + listing).all("Key").stream())
                .toList();
    }

    private void assertBody(String key, String expected) {
        assertSame(s3.get(bucket + "/" + key).body().getBytes(ISO_8859_1), expected.getBytes(ISO_8859_1));
    }

    private static long used() {
        return files().stream().mapToLong(file -> file.toFile().length()).sum();
    }

    /** All but those of the log. */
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
