package io.shelby4j.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.chain.contract.Epochs.SetAuditTerms;
import io.shelby4j.chain.contract.Membership;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.gateway.blobstore.append.BlobPool;
import io.shelby4j.gateway.s3.S3Server;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Slot;
import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.RawS3;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import tools.jackson.databind.JsonNode;

/** Data that has been acknowledged, but that no provider has signed for yet, outlasts the loss of anything else. */
class OpenBlobTest {
    /** After a small object, so that its stripes do not line up with the chunks. */
    private static final byte[] BYTES = Data.noise(12 * Data.MIB);

    private static final long PENALTY = 6_000_000_000L;
    private static TestNetwork network;

    private final String bucket = "/" + network.newBucket();

    @BeforeAll
    static void start() {
        network = TestNetwork.start(16, TestNetwork.WITH_LOG);
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
    }

    /** A restarted gateway does not avoid the providers that failed in the previous test. */
    @BeforeEach
    void restart() {
        network.restartGateway();
    }

    @Test
    void anOpenBlobIsListedAndReadOnAnotherReplicaAndItsUnusedRoomIsRefunded() {
        write(network, bucket);
        JsonNode open = network.admin("GET", "/blobs/" + openBlob(), "").get("blob");
        assertThat(List.of("state", "is_open", "encoding", "size"))
                .map(field -> open.get(field).asString())
                .containsExactly("registered", "true", "appendable", "1048576000");
        EmbeddedNode replica = network.addGateway();
        RawS3 elsewhere = new RawS3(
                replica.host().bean(S3Server.class).port(),
                network.rootKey().accessKeyId(),
                network.rootKey().secretAccessKey(),
                network.clock());
        assertReads(elsewhere, bucket);
        Address owner = Address.of(open.get("owner").asString());
        Amount before = network.contract().balance(owner).block();
        BlobLayout reserved = new BlobLayout(open.get("size").asLong(), Encoding.APPENDABLE);

        network.closeBlobs();

        BlobRecord closed =
                network.catalog().blob(new BlobId(open.get("id").asLong())).block();
        assertThat(closed.signed()).hasSize(Slot.COUNT);
        assertThat(closed.layout().size()).isEqualTo((7L + 64 + 13) * BlobLayout.ROW_BYTES);
        assertThat(network.contract().balance(owner).block().minus(before))
                .isGreaterThan(network.contract()
                        .storageFee(reserved, Duration.ofDays(3600))
                        .block()
                        .fraction(98, 100));
        assertReads(elsewhere, bucket);
        replica.stop();
    }

    @Test
    void sixVolumesAreEmptiedWhileTheBlobIsOpen() throws IOException {
        write(network, bucket);
        long lost = openBlob();
        for (int slot : new int[] {0, 1, 4, 7, 9, 12}) {
            Disks.empty(file(lost, slot).getParent().getParent().getParent());
        }
        assertReads(network.raw(), bucket);

        network.closeBlobs();
        assertThat(uncommitted(network)).as("ten receipts are too few").isOne();
        compactAndCommit(network);

        assertThat(network.catalog().blob(new BlobId(lost)).block().state()).isEqualTo(BlobRecord.State.DELETED);
        assertReads(network.raw(), bucket);
        network.runOnProviders("take-stock");
        network.runOnAuditor("repair");
    }

    @Test
    void wrongDataAndWrongParityAreFoundWithoutProofs() throws IOException {
        write(network, bucket);
        long blob = openBlob();
        Files.delete(file(blob, 0));
        Files.delete(file(blob, 3));
        for (int slot : new int[] {5, 10, 11, 13}) {
            Disks.flipBit(file(blob, slot), 200_000);
        }

        assertReads(network.raw(), bucket);

        Disks.flipBit(file(blob, 15), 200_000);
        assertThat(network.raw().get(bucket + "/large").outcome())
                .as("seven are wrong or gone")
                .isEqualTo("503 ServiceUnavailable");
        network.raw().send("DELETE", bucket + "/large", "");
        network.raw().send("DELETE", bucket + "/small", "");
        network.collectGarbage();
    }

    @Test
    void aProviderThatMissesAnAppendRebuildsItsSlotAfterTheCommit() throws IOException {
        write(network, bucket);
        long blob = openBlob();
        Path behind = file(blob, 2);
        Files.write(behind, Arrays.copyOf(Files.readAllBytes(behind), 100_000));
        assertThat(network.raw()
                        .put(bucket + "/more", Data.text(Data.noise(Data.MIB)))
                        .outcome())
                .isEqualTo("200");
        assertThat(openBlob()).isEqualTo(blob);
        network.closeBlobs();
        assertThat(network.catalog().blob(new BlobId(blob)).block().signed()).hasSize(Slot.COUNT - 1);

        network.runOnAuditor("repair");

        assertThat(network.catalog().blob(new BlobId(blob)).block().signed()).hasSize(Slot.COUNT);
        assertThat(behind).doesNotExist();
        assertReads(network.raw(), bucket);
    }

    @Test
    void withoutTheChainAQuarterOfAGibibyteIsWrittenAndReadAndLaterCommitted() {
        byte[] bytes = Data.noise(32 * Data.MIB);
        String name = bucket.substring(1);
        List<String> keys = IntStream.range(0, 8).mapToObj(Integer::toString).toList();
        network.run("open-blobs");
        network.node("localnet").stop();
        try {
            keys.forEach(key ->
                    network.s3().putObject(request -> request.bucket(name).key(key), RequestBody.fromBytes(bytes)));
            keys.forEach(key -> Data.assertSame(
                    network.s3()
                            .getObjectAsBytes(request -> request.bucket(name).key(key))
                            .asByteArray(),
                    bytes));
        } finally {
            network.node("localnet").start();
        }

        network.closeBlobs();

        assertThat(uncommitted(network)).isZero();
        keys.forEach(key -> network.raw().send("DELETE", bucket + "/" + key, ""));
        network.node(TestNetwork.GATEWAY).host().bean(BlobPool.class).shutDown();
        network.collectGarbage();
    }

    @Test
    void theDatabaseIsLostWhileABlobIsOpen() {
        write(network, bucket);
        network.run("log");
        network.node(TestNetwork.GATEWAY).stop();
        network.sql().update("DROP SCHEMA gateway CASCADE");
        network.node(TestNetwork.GATEWAY).start();

        network.restorer().recover(false, Duration.ofMinutes(1));

        assertReads(network.raw(), bucket);
        assertThat(uncommitted(network)).isOne();
        compactAndCommit(network);
        assertReads(network.raw(), bucket);
    }

    @Test
    void openBlobsAreNotUsedUntilTheAdminAllowsThemAndNoOlderReplicaRuns() {
        BlockingAccount admin = new BlockingAccount(
                network.contract().as(KeyFile.read(network.folder().keyFile("admin"))));
        admin.send(new Config.SetOpenBlobs(false));
        try {
            assertThat(encodingOfANewObject()).isEqualTo(Encoding.COMPACT);
        } finally {
            admin.send(new Config.SetOpenBlobs(true));
        }

        // This lock is all that a replica of release 0.1.0 shows of itself.
        network.database().inTransaction(oldReplica -> {
            oldReplica.any(
                    "SELECT pg_advisory_xact_lock(hashtext($1), 99)",
                    "lane " + KeyFile.read(network.folder().keyFile("gateway")).address());
            network.run("open-blobs");
            assertThat(encodingOfANewObject()).isEqualTo(Encoding.COMPACT);
        });

        network.run("open-blobs");
        assertThat(encodingOfANewObject()).isEqualTo(Encoding.APPENDABLE);
        network.node(TestNetwork.GATEWAY).host().bean(BlobPool.class).shutDown();
    }

    @Test
    void aGatewayStaysOffForAWeekWhileSevenOfItsBlobsProvidersRetire() throws Exception {
        try (TestNetwork retiring = TestNetwork.start(23, Map.of())) {
            // A duty is answered within two epochs, so three slots can move every four.
            retiring.contract()
                    .as(KeyFile.read(retiring.folder().keyFile("admin")))
                    .send(new SetAuditTerms(Duration.ofHours(1), 10_000, 15, 1, 2, 2, 2, PENALTY, PENALTY, 4_000_000))
                    .block();
            String itsBucket = "/" + retiring.newBucket();
            write(retiring, itsBucket);
            BlobRecord blob =
                    retiring.catalog().blob(new BlobId(openBlob(retiring))).block();
            List<Address> leavers =
                    retiring.contract().group(blob.group()).block().slots().subList(0, 7);
            retiring.node(TestNetwork.GATEWAY).stop();

            for (Address leaver : leavers) {
                int number = retiring.numberOf(leaver);
                retiring.contract()
                        .as(KeyFile.read(retiring.folder().providerKeyFile(number)))
                        .send(new Membership.RetireProvider())
                        .block();
            }
            // This one has lost its copy, so its successor must decode.
            Disks.empty(retiring.folder().volume(retiring.numberOf(leavers.getFirst())));
            for (int day = 0; day < 7; day++) {
                retiring.clock().advance(Duration.ofDays(1));
                retiring.runOnProviders("expire");
                if (!Collections.disjoint(
                        leavers, retiring.contract().group(blob.group()).block().slots())) {
                    retiring.runOnAuditor("hand-over", "hand-over");
                    new NetworkScenarios(retiring).passEpochs(4);
                }
            }
            assertThat(retiring.contract().group(blob.group()).block().slots()).doesNotContainAnyElementsOf(leavers);
            for (Address leaver : leavers) {
                Disks.empty(retiring.folder().volume(retiring.numberOf(leaver)));
            }
            retiring.node(TestNetwork.GATEWAY).start();

            assertThat(Disks.files(retiring.volumes())).hasSize(Slot.COUNT);
            assertReads(retiring.raw(), itsBucket);
            compactAndCommit(retiring);
            assertReads(retiring.raw(), itsBucket);
        }
    }

    private Encoding encodingOfANewObject() {
        assertThat(network.raw()
                        .put(bucket + "/new", Data.text(Data.noise(Data.MIB)))
                        .outcome())
                .isEqualTo("200");
        network.awaitCatalog();
        return network.sql()
                .first(
                        "SELECT encoding FROM gateway.extents JOIN gateway.blobs ON blobs.name = extents.blob JOIN catalog.blob ON blob.id = blob_id ORDER BY extents.id DESC",
                        row -> Encoding.ofCode(row.integer("encoding")))
                .orElseThrow();
    }

    private static void write(TestNetwork into, String bucket) {
        assertThat(into.raw()
                        .put(bucket + "/small", Data.text(Data.noise(Data.MIB)))
                        .outcome())
                .isEqualTo("200");
        assertThat(into.raw().put(bucket + "/large", Data.text(BYTES)).outcome())
                .isEqualTo("200");
    }

    private static void assertReads(RawS3 s3, String bucket) {
        Data.assertSame(s3.get(bucket + "/small").body().getBytes(ISO_8859_1), Data.noise(Data.MIB));
        Data.assertSame(
                s3.get(bucket + "/large", "range", "bytes=70000-99999").body().getBytes(ISO_8859_1),
                Arrays.copyOfRange(BYTES, 70_000, 100_000));
        Data.assertSame(s3.get(bucket + "/large").body().getBytes(ISO_8859_1), BYTES);
    }

    private static void compactAndCommit(TestNetwork of) {
        of.run("rewrite");
        of.collectGarbage();
        of.awaitCatalog();
        assertThat(uncommitted(of)).isZero();
    }

    private static int uncommitted(TestNetwork of) {
        return of.admin("GET", "/upkeep", "").get("uncommitted_blobs").asInt();
    }

    private static long openBlob() {
        return openBlob(network);
    }

    private static long openBlob(TestNetwork of) {
        return of.sql()
                .first("SELECT max(blob_id) AS id FROM gateway.blobs WHERE is_open", row -> row.number("id"))
                .orElseThrow();
    }

    private static Path file(long blob, int slot) {
        return Disks.files(network.volumes()).stream()
                .filter(file -> file.endsWith(blob + "." + slot + ".open"))
                .findFirst()
                .orElseThrow();
    }
}
