package io.shelby4j.e2e.durability;

import static io.shelby4j.e2e.Data.noise;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.blobstore.append.BlobLeases;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.RawS3;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * The gateway crashes before an operation's first step, then before its second, and so on until the operation succeeds.
 */
class CrashTest {
    private static final int LARGE = ContentWriter.INLINE_LIMIT_BYTES + 1;
    private static TestNetwork network;
    private static Crashes crashes;
    private static RecoveryDrill drill;

    private final RawS3 s3 = network.raw();
    private final String bucket = "/" + network.newBucket() + "/";
    private final Map<String, String> expected = new HashMap<>();

    @BeforeAll
    static void start() throws IOException {
        network = TestNetwork.start(16, TestNetwork.WITH_LOG);
        crashes = new Crashes(network);
        drill = new RecoveryDrill(network);
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
        crashes.close();
        drill.close();
    }

    @AfterEach
    void nothingHasLeaked() {
        List.copyOf(expected.keySet()).forEach(this::delete);
        network.collectGarbage();
        network.run("log");
        network.collectGarbage();

        List<String> rows = drill.actual();
        assertThat(rows).noneMatch(row -> row.matches("(blobs|dead_blobs|extents|parts|uploads|usage) .*"));
        assertThat(drill.recovered()).isEqualTo(rows);
        assertThat(blobsOnTheChain()).as("the snapshot alone").hasSize(1);
        assertThat(Disks.files(network.volumes())).hasSize(16);
    }

    @Test
    void anOverwrite() {
        for (int size : List.of(100, LARGE)) {
            put("key", size + 1);
            String body = Data.text(noise(size));
            int steps = atEachStep(() -> write("key", body, s3.put(bucket + "key", body)), this::assertObjects);
            assertThat(steps).isGreaterThan(size == LARGE ? 8 : 3);
        }
    }

    @Test
    void theCompletionOfAnUpload() {
        put("key", 100);
        String upload = bucket + "key?uploadId="
                + s3.send("POST", bucket + "key?uploads", "").all("UploadId").getFirst();
        String body = Data.text(noise(LARGE));
        s3.put(upload + "&partNumber=2", "left out");
        String parts =
                "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>%s</ETag></Part></CompleteMultipartUpload>"
                        .formatted(s3.put(upload + "&partNumber=1", body).header("etag"));

        assertThat(atEachStep(() -> write("key", body, s3.send("POST", upload, parts)), this::assertObjects))
                .isGreaterThan(5);
    }

    @Test
    void aCopyAndTheDeletionOfItsSource() {
        put("source", LARGE);
        put("key", 100);
        String body = expected.get("source");
        Runnable check = () -> {
            network.run("collect");
            assertObjects();
        };
        assertThat(atEachStep(
                        () -> write("key", body, s3.put(bucket + "key", "", "x-amz-copy-source", bucket + "source")),
                        check))
                .isGreaterThan(3);
        Runnable delete = () -> {
            if (s3.send("DELETE", bucket + "source", "").status() == 204) {
                expected.remove("source");
            }
        };
        assertThat(atEachStep(delete, check)).isGreaterThan(2);
    }

    @Test
    void theReplacingOfAPartAndTheAbortOfItsUpload() {
        String upload = bucket + "key?uploadId="
                + s3.send("POST", bucket + "key?uploads", "").all("UploadId").getFirst();
        s3.put(upload + "&partNumber=1", "old");
        List<String> sizes = new ArrayList<>();
        Runnable look = () -> sizes.add(String.join(",", s3.get(upload).all("Size")));

        int steps = atEachStep(() -> s3.put(upload + "&partNumber=1", Data.text(noise(LARGE))), look);
        assertThat(sizes.subList(0, steps)).containsOnly("3");
        sizes.subList(0, steps).clear();

        steps = atEachStep(() -> s3.send("DELETE", upload, ""), look);
        assertThat(sizes.subList(0, steps + 1)).hasSizeGreaterThan(3).containsOnly(Integer.toString(LARGE));
        assertThat(s3.get(upload).outcome()).isEqualTo("404 NoSuchUpload");
    }

    @Test
    void packingAndTheRewritingOfAPack() {
        put("kept", 1000);
        put("deleted", 400_000);
        assertThat(atEachStep(() -> network.run("pack"), this::assertObjects)).isGreaterThan(4);
        delete("deleted");
        network.closeBlobs();
        network.run("collect");
        assertThat(atEachStep(() -> network.run("rewrite"), this::assertObjects))
                .isGreaterThan(4);

        network.collectGarbage();
        assertObjects();
        assertThat(network.sql().list("SELECT size FROM gateway.blobs", row -> row.integer("size")))
                .as("one row")
                .containsExactly(BlobLayout.DATA_CHUNKS * DataKey.PLAIN_SEGMENT_BYTES);
    }

    @Test
    void theCloseOfABlobAndTheCompactionOfOneThatWasLeftOpen() {
        put("key", LARGE);
        Runnable close = () -> {
            network.closeBlobs();
            network.run("collect");
        };
        Runnable check = () -> {
            assertObjects();
            // This leaves the data in an open blob again, for the next attempt.
            network.sql().update("UPDATE gateway.blobs SET is_sparse = true");
            network.run("rewrite", "collect");
        };
        assertThat(atEachStep(close, check)).isGreaterThan(3);

        loseOpenBlobs();
        assertThat(atEachStep(() -> network.run("rewrite"), () -> {
                    network.run("collect");
                    assertObjects();
                }))
                .isGreaterThan(4);

        network.collectGarbage();
        assertObjects();
        assertThat(network.sql().list("SELECT is_open::text FROM gateway.blobs", row -> row.text("is_open")))
                .containsExactly("false");
    }

    @Test
    void cleanUp() {
        put("kept", LARGE);
        network.closeBlobs();
        s3.put(bucket + "copy", "", "x-amz-copy-source", bucket + "kept");
        delete("copy");
        put("deleted", LARGE + 1);
        network.closeBlobs();
        network.run("log");
        delete("deleted");
        Runnable check = () -> {
            assertObjects();
            drill.recovered();
            assertThat(blobsOnTheChain()).containsAll(drill.recoveredBlobs());
        };

        assertThat(atEachStep(() -> network.run("collect"), check)).isGreaterThan(2);
        network.run("log");
        assertThat(atEachStep(() -> network.run("collect"), check)).isGreaterThan(4);
    }

    @Test
    void aBatchOfTheLog() {
        network.run("log");
        List<String> before = drill.actual();
        put("small", 100);
        List<String> after = drill.actual();

        int steps = atEachStep(() -> network.run("log"), () -> {
            network.run("collect");
            assertThat(drill.recovered()).isIn(before, after);
        });

        assertThat(steps).isGreaterThan(6);
        assertThat(drill.recovered()).isEqualTo(after);
    }

    @Test
    void anInterruptedBatchIsNotRecoveredThenOrLater() throws Exception {
        network.sql().update("INSERT INTO gateway.sponsorships SELECT n, 1 FROM generate_series(1, 30000) n");
        // With this many rows, the next batches do not start a new snapshot.
        network.run("log");
        List<String> before = drill.actual();
        for (int i = 0; i < 18; i++) {
            put("key-" + i, ContentWriter.INLINE_LIMIT_BYTES);
        }
        int blobs = blobsOnTheChain().size();
        assertThat(crashes.after(4, () -> network.run("log"))).isTrue();
        assertThat(blobsOnTheChain()).as("the first of the batch's two").hasSize(blobs + 1);

        network.sql().update("DELETE FROM gateway.log_blobs");
        network.restorer().recover(true, Duration.ofMinutes(1));
        expected.clear();
        assertThat(drill.actual()).isEqualTo(before);
        network.node(TestNetwork.GATEWAY).settings().put("shelby.gateway.log.snapshot-rows", 10);
        network.restartGateway();
        // This only begins a snapshot, so a recovery still replays the interrupted batch.
        network.run("log");
        assertThat(drill.recovered()).isEqualTo(before);

        network.node(TestNetwork.GATEWAY).settings().remove("shelby.gateway.log.snapshot-rows");
        network.restartGateway();
        network.sql().update("DELETE FROM gateway.sponsorships");
        network.run("log");
    }

    /** Crashes the work at each step in turn, runs the check after every attempt, and returns the number of crashes. */
    private static int atEachStep(Runnable work, Runnable check) {
        for (int steps = 0; ; steps++) {
            boolean crashed = crashes.after(steps, work);
            if (crashed) {
                loseOpenBlobs();
            }
            check.run();
            if (!crashed) {
                return steps;
            }
        }
    }

    /** A gateway that has crashed never returns to its open blobs, and their leases expire. */
    private static void loseOpenBlobs() {
        network.sql().update("UPDATE gateway.blob_leases SET until = '-infinity'");
        network.node(TestNetwork.GATEWAY).host().bean(BlobLeases.class).endExpired();
        network.run("lease-blobs");
    }

    private void put(String key, int size) {
        String body = Data.text(noise(size));
        assertThat(s3.put(bucket + key, body).outcome()).isEqualTo("200");
        expected.put(key, body);
    }

    /** Every crash comes before the write's commit, so a write that was not acknowledged must have changed nothing. */
    private void write(String key, String body, RawS3.Response response) {
        if (response.status() == 200) {
            expected.put(key, body);
        }
    }

    private void delete(String key) {
        assertThat(s3.send("DELETE", bucket + key, "").outcome()).isEqualTo("204");
        expected.remove(key);
    }

    private void assertObjects() {
        assertThat(s3.get(bucket).all("Key")).containsExactlyInAnyOrderElementsOf(expected.keySet());
        expected.forEach((key, body) ->
                assertThat(s3.get(bucket + key).body().equals(body)).as(key).isTrue());
    }

    private static List<String> blobsOnTheChain() {
        network.awaitCatalog();
        return network.sql().list("SELECT name FROM catalog.blob WHERE ended_version IS NULL", row -> row.text("name"));
    }
}
