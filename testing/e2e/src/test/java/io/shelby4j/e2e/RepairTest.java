package io.shelby4j.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.OperatorClient;
import io.shelby4j.provider.OperatorPass;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.testkit.Disks;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import tools.jackson.databind.JsonNode;

/**
 * Chunks are lost or damaged, and the workers that find and rebuild them are run one at a time. Each test has one blob
 * of two chunksets.
 */
class RepairTest {
    private static final byte[] BYTES = Data.noise(11 * Data.MIB);
    private static TestNetwork network;

    private final String bucket = network.newBucket();
    private final ProviderClient client = new ProviderClient();
    private BlobRecord blob;

    @BeforeAll
    static void start() {
        network = TestNetwork.start(
                20,
                Map.of(
                        "shelby.storage.scrub-period",
                        "0s",
                        "shelby.storage.scrub-rate",
                        "1GB",
                        "shelby.repair.rate",
                        "1GB"));
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
    }

    @BeforeEach
    void write() {
        network.s3().putObject(request -> request.bucket(bucket).key("key"), RequestBody.fromBytes(BYTES));
        network.closeBlobs();
        network.runOnProviders("take-stock");
        blob = network.catalog()
                .blob(new BlobId(new Holdings(network.catalog()).nextId().block() - 1))
                .block();
    }

    @AfterEach
    void deleteAndFindNothingLeft() {
        client.close();
        network.s3().deleteObject(request -> request.bucket(bucket).key("key"));
        network.collectGarbage();
        network.runOnProviders("take-stock");
        assertThat(repair("degraded_blobs")).isZero();
        assertThat(providers()).allMatch(provider -> provider.get("lost_slots").asInt() == 0);
        assertThat(Disks.files(network.volumes())).isEmpty();
    }

    @Test
    void scrubbingFindsEveryKindOfDamageAndOnlyTheDamagedChunksAreRebuilt() throws Exception {
        Map<Path, String> before = everyFile();
        long rebuilt = repair("rebuilt_bytes");
        Disks.flipBit(file(0), 20); // This is in the header, whose repair fetches nothing.
        Disks.flipBit(file(1), -4400); // A block's hash.
        Disks.flipBit(file(5), -2300); // A proof.
        Disks.flipBit(file(10), -4417); // The last byte of data.

        Files.write(file(15), Arrays.copyOf(Files.readAllBytes(file(15)), (int) Files.size(file(15)) - 100));
        assertThat(repair("degraded_blobs")).isZero();

        network.runOnProviders("scrub");
        assertThat(repair("degraded_blobs")).isOne();
        assertThat(repair("least_spare_chunks")).isOne();

        network.runOnAuditor("repair");
        assertThat(everyFile()).isEqualTo(before);
        assertThat(repair("degraded_blobs")).isZero();
        assertThat(repair("rebuilt_bytes") - rebuilt)
                .isEqualTo(2 * blob.layout().slotBytes());
    }

    @Test
    void sixEmptiedVolumesAreReportedAtOnceAndRebuiltForPay() throws Exception {
        Map<Path, String> before = everyFile();
        for (int slot : new int[] {0, 1, 2, 3, 7, 12}) {
            Disks.empty(volume(slot));
        }
        assertThat(repair("degraded_blobs")).isOne();
        assertThat(repair("least_spare_chunks")).isZero();
        long paid = paidToProviders();

        network.runOnAuditor("repair");

        assertThat(everyFile()).isEqualTo(before);
        assertThat(repair("least_spare_chunks")).isEqualTo(6);
        long price = network.contract().readTerms().block().chunkPrice().nanos();
        assertThat(paidToProviders() - paid).isBetween(6 * 2 * 10 * price, 6 * 2 * 14 * price);
    }

    @Test
    void aRestartForgetsNeitherARebuildsProgressNorKnownDamage() throws Exception {
        Map<Path, String> before = everyFile();
        OperatorClient operator = operator(3);
        byte[] first = operator.read(ChunkRead.whole(blob.layout(), 0)).block();
        Disks.empty(volume(3));
        assertThat(operator.startRepair().block().stream()).containsExactly(0, 1);
        operator.writeRebuilt(0, first, 0).block();
        Disks.flipBit(file(8), -1);
        network.runOnProviders("scrub");

        network.storageServices().forEach(EmbeddedNode::stop);
        Disks.empty(volume(13));
        assertThat(repair("unreachable_providers")).isEqualTo(20);
        assertThat(repair("degraded_blobs")).isOne();
        network.storageServices().parallelStream().forEach(EmbeddedNode::start);
        network.runOnProviders("take-stock");
        network.runOnAuditor("repair");

        assertThat(everyFile()).isEqualTo(before);
        assertThat(repair("rebuilt_bytes"))
                .isEqualTo(blob.layout().slotBytes() + 2L * blob.layout().chunkBytes(1));
    }

    @Test
    void undetectedDamageInASourceChunkDoesNotSpreadAndIsRepairedToo() throws Exception {
        Map<Path, String> before = everyFile();
        byte[] damaged = Files.readAllBytes(file(4));
        Arrays.fill(damaged, 8192, Data.MIB, (byte) 0);
        Files.write(file(4), damaged);
        Disks.empty(volume(0));

        network.runOnAuditor("repair", "repair");

        assertThat(everyFile()).isEqualTo(before);
    }

    @Test
    void aChunkThatFailsItsOwnAuditIsRebuiltWithoutAScrub() throws Exception {
        Map<Path, String> before = everyFile();
        OwnProvider provider = network.node(TestNetwork.AUDITOR)
                .host()
                .bean(OwnProviders.class)
                .find(holder(6).address())
                .orElseThrow();
        ChunkRead read = ChunkRead.whole(blob.layout(), 1);
        Disks.flipBit(file(6), -1);

        assertThat(provider.prove(blob, new Slot(6), read)).isEmpty();
        network.runOnAuditor("repair");

        assertThat(provider.prove(blob, new Slot(6), read)).isPresent();
        assertThat(everyFile()).isEqualTo(before);
    }

    @Test
    void aBlobWithSevenSlotsGoneStaysReportedAndHealsOnceOneIsBack() throws Exception {
        Map<Path, String> before = everyFile();
        byte[] saved = Files.readAllBytes(file(0));
        for (int slot = 0; slot < 7; slot++) {
            Files.delete(file(slot));
        }
        network.runOnAuditor("repair");
        assertThat(repair("least_spare_chunks")).isEqualTo(-1);

        Files.write(file(0), saved);
        network.runOnAuditor("repair");

        assertThat(everyFile()).isEqualTo(before);
    }

    @Test
    void readEarningsCountAReadAtOnceAndOutliveTheGateway() {
        long before = readEarnings();
        network.raw().get("/" + bucket + "/key", "range", "bytes=0-99");

        long after = readEarnings();
        assertThat(after - before)
                .isEqualTo(network.contract().readTerms().block().chunkPrice().nanos());
        network.restartGateway();
        assertThat(readEarnings()).isEqualTo(after);
    }

    private static long readEarnings() {
        return providers().stream()
                .mapToLong(provider -> provider.get("read_earnings").longValue())
                .sum();
    }

    /** Returns the total of the vouchers that the providers' payment channel service has stored. */
    private static long paidToProviders() {
        network.runOnProviders("keep-vouchers");
        return network.sql()
                .first(
                        "select coalesce(sum(total), 0)::bigint as paid from channels.incoming",
                        row -> row.number("paid"))
                .orElseThrow();
    }

    private static long repair(String field) {
        return network.admin("GET", "/repair", "").get(field).longValue();
    }

    private static List<JsonNode> providers() {
        return network.admin("GET", "/providers", "").valueStream().toList();
    }

    private static Map<Path, String> everyFile() {
        return Disks.digests(network.volumes().getFirst().getParent());
    }

    private Provider holder(int slot) {
        return network.catalog().group(blob.group()).block().holder(new Slot(slot));
    }

    private AccountKey key(int slot) {
        return KeyFile.read(
                network.folder().providerKeyFile(network.numberOf(holder(slot).address())));
    }

    private Path volume(int slot) {
        return network.folder().volume(network.numberOf(holder(slot).address()));
    }

    private Path file(int slot) {
        return new SlotPlacement(network).file(holder(slot).address(), blob, new Slot(slot));
    }

    private OperatorClient operator(int slot) {
        AccountKey signer = key(slot);
        Deployment deployment = network.contract().deployment();
        return client.operator(
                holder(slot).url(),
                new SlotRef(holder(slot).address(), blob.id(), new Slot(slot)),
                blob.layout(),
                () -> OperatorPass.sign(signer, deployment, network.clock().instant()));
    }
}
