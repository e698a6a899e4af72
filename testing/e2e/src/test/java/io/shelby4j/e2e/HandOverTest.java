package io.shelby4j.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.shelby4j.catalog.BlobSearch;
import io.shelby4j.catalog.SlotCatalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.contract.Duties;
import io.shelby4j.chain.contract.Epochs.SetAuditTerms;
import io.shelby4j.chain.contract.Membership;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Providers join, retire and are ejected, and every object can be read at every step. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class HandOverTest {
    private static final byte[] BYTES = Data.noise(600_000);
    private static final List<String> keys = new ArrayList<>();
    private static final int RESPONSE_EPOCHS = 2;
    private static final long PENALTY = 6_000_000_000L;
    private static TestNetwork network;
    private static NetworkScenarios scenarios;

    @BeforeAll
    static void start() {
        network = TestNetwork.start(19, Map.of());
        scenarios = new NetworkScenarios(network);
        // Nobody posts a scoreboard, so each provider gets a duty in each epoch. The penalty is too small to eject
        // anyone.
        network.contract()
                .as(KeyFile.read(network.folder().keyFile("admin")))
                .send(new SetAuditTerms(
                        Duration.ofHours(1), 10_000, 15, 1, 2, 2, RESPONSE_EPOCHS, PENALTY, PENALTY, 4_000_000))
                .block();
        // Write until each of the four groups has a blob.
        while (blobs().stream().map(BlobRecord::group).distinct().count() < 4) {
            write();
        }
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
    }

    @Test
    @Order(1)
    void aNewProviderTakesItsShareAndTheFormerHoldersRemoveTheirCopies() throws IOException {
        network.restartWith(20);
        Address newcomer = key(19).address();
        assertThat(groupsOf(newcomer)).hasSize(1);
        long stored = Disks.bytes(network.volumes());

        completeHandovers();

        assertThat(groupsOf(newcomer)).hasSize(3);
        assertThat(Disks.files(List.of(network.folder().volume(19))))
                .hasSameSizeAs(blobsOf(newcomer))
                .isNotEmpty();
        assertThat(repair("fetched_bytes"))
                .as("copied, not decoded")
                .isBetween(repair("rebuilt_bytes"), repair("rebuilt_bytes") * 101 / 100);
        assertThat(Disks.bytes(network.volumes())).isGreaterThan(stored);
        removeFormerHoldersCopies();
        assertThat(Disks.bytes(network.volumes())).isEqualTo(stored);
        assertEverythingReads();
    }

    @Test
    @Order(2)
    void providersThatMissedACommitRebuildTheirChunksAndSignForThem() {
        EmbeddedNode stopped = network.storageServices().getLast();
        stopped.stop();
        write();
        stopped.start();
        assertThat(blobs().getLast().signed()).hasSizeLessThan(Slot.COUNT);
        assertThat(repair("degraded_blobs")).isOne();

        network.runOnAuditor("repair");

        assertThat(blobs().getLast().signed()).hasSize(Slot.COUNT);
        assertThat(Disks.files(network.volumes())).hasSize(Slot.COUNT * blobs().size());
        assertThat(repair("degraded_blobs")).isZero();
    }

    @Test
    @Order(3)
    void aLeavingProviderKeepsEachSlotUntilItsSuccessorHasEveryBlob() {
        AccountKey leaver = key(0);
        Path volume = network.folder().volume(0);
        Map<Path, String> held = Disks.digests(volume);
        Set<GroupId> filled =
                blobsOf(leaver.address()).stream().map(BlobRecord::group).collect(Collectors.toSet());
        network.contract().as(leaver).send(new Membership.RetireProvider()).block();

        network.runOnAuditor("hand-over", "hand-over");
        network.runOnProviders("sweep-all");
        assertThat(groupsOf(leaver.address())).containsAll(filled);
        assertThat(Disks.digests(volume)).isEqualTo(held);
        assertThat(repair("degraded_blobs")).isZero();
        assertThat(stateOf(leaver.address())).isEqualTo("leaving");
        write();

        completeHandovers();
        assertThat(groupsOf(leaver.address())).isEmpty();
        network.runOnProviders("sweep-all");
        assertThat(Disks.digests(volume)).isEqualTo(held);
        assertEverythingReads();
    }

    @Test
    @Order(4)
    void aFormerHolderRebuildsWhatItsOpenDutiesNeedWhateverTheClocksSay() throws IOException {
        Duties.GetDuties duties = new Duties.GetDuties(key(0).address());
        int ready = blobs().size();
        Disks.empty(network.folder().volume(0));
        assertThat(network.contract().view(duties).block()).isNotEmpty();
        scenarios.withClock(
                "storage-service-0",
                Duration.ofDays(3650),
                storage -> scenarios.withClock(TestNetwork.AUDITOR, Duration.ofDays(-400), auditor -> {
                    List.of("expire", "sweep-all").forEach(storage.workers()::runOnce);
                    await().atMost(Duration.ofMinutes(1))
                            .pollInSameThread()
                            .ignoreException(ProviderException.class)
                            .until(() -> {
                                List.of("answer-duties", "repair").forEach(auditor.workers()::runOnce);
                                return auditor.bean(ShelbyContract.class)
                                        .view(duties)
                                        .block()
                                        .isEmpty();
                            });
                }));
        assertThat(blobs())
                .filteredOn(blob -> blob.state() == BlobRecord.State.READY)
                .hasSize(ready);
    }

    @Test
    @Order(5)
    void aFormerHolderRemovesItsCopyOnlyAfterItsSuccessorsFirstDutiesAreDue() {
        Path volume = network.folder().volume(0);
        Map<Path, String> held = Disks.digests(volume);
        scenarios.passEpochs(RESPONSE_EPOCHS + 2);
        network.runOnProviders("sweep-all");
        assertThat(Disks.digests(volume)).isNotEmpty().isEqualTo(held);

        scenarios.passEpochs(1);
        network.runOnProviders("sweep-all");
        assertThat(Disks.digests(volume)).isEmpty();
        assertThat(Disks.digests(volume.getParent()).values()).containsAll(held.values());
        assertEverythingReads();
    }

    @Test
    @Order(6)
    void anEjectedProvidersSlotsAreRebuiltElsewhereDespiteOneUnrecoverableBlob() throws IOException {
        AccountKey forger = key(1);
        Path volume = network.folder().volume(1);
        List<BlobRecord> held = blobsOf(forger.address());
        BlobRecord unrecoverable = held.getFirst();
        scenarios.eject(forger, unrecoverable);
        assertThat(stateOf(forger.address())).isEqualTo("ejected");
        assertThat(repair("degraded_blobs")).isEqualTo(held.size());

        for (Path file :
                filesOf(unrecoverable, network.volumes().subList(2, 20)).subList(0, 6)) {

            Files.delete(file);
        }
        Path kept = filesOf(unrecoverable, List.of(volume)).getFirst();
        Disks.flipBit(kept, -1);
        for (Path file : Disks.files(List.of(volume))) {
            if (!file.equals(kept)) {
                Files.delete(file);
            }
        }
        completeHandovers();

        assertThat(groupsOf(forger.address())).isEmpty();
        assertThat(network.catalog().blob(unrecoverable.id()).block().signed()).hasSize(Slot.COUNT - 1);
        assertThat(repair("degraded_blobs")).isOne();
        removeFormerHoldersCopies();
        assertThat(kept).as("what its successor could not rebuild").exists();

        Disks.flipBit(kept, -1); // This restores the tenth chunk, which only the former holder has.
        network.clock().advance(Duration.ofMinutes(10));
        network.runOnAuditor("repair");
        network.clock().advance(Duration.ofMinutes(10));
        network.runOnAuditor("repair");
        network.runOnProviders("sweep-all");
        assertThat(repair("degraded_blobs")).isZero();
        assertThat(kept).as("while the new signature is untested").exists();
        new SlotPlacement(network)
                .assertEverySlotIsWithItsHolder(
                        blobs().size(), network.volumes().subList(2, 20));
        assertEverythingReads();
    }

    @Test
    @Order(7)
    void aHandoverCompletesWithMoreUnrecoverableBlobsThanOneCallMayName() {
        BlobRecord intact = blobs().getFirst();
        List<BlobId> unrecoverable = scenarios.commitWithoutChunks(intact.group(), BlobMetadata.MAX_BATCH + 2);
        Address holder =
                network.contract().group(intact.group()).block().slots().getLast();
        scenarios.eject(key(network.numberOf(holder)), intact);
        network.runOnAuditor("hand-over");
        Address successor = network.contract()
                .group(intact.group())
                .block()
                .moveOf(Slot.COUNT - 1)
                .orElseThrow()
                .to();
        // Only the successor tries to rebuild them.
        EmbeddedNode auditor = network.node(TestNetwork.AUDITOR);
        auditor.stop();
        auditor.settings().keySet().removeIf(name -> name.startsWith("shelby.audit.key-files"));
        auditor.settings()
                .put(
                        "shelby.audit.key-files[0]",
                        network.folder()
                                .providerKeyFile(network.numberOf(successor))
                                .toString());
        auditor.start();

        for (int turn = 0; !groupsOf(successor).contains(intact.group()); turn++) {
            assertThat(turn).isLessThan(20);
            network.runOnProviders("take-stock");
            network.clock().advance(Duration.ofMinutes(10));
            network.runOnAuditor("repair", "hand-over");
        }

        assertThat(network.catalog().blobs(unrecoverable).toIterable())
                .allMatch(blob -> blob.signed().size() == Slot.COUNT - 1);
        assertThat(network.catalog().blob(intact.id()).block().signed()).hasSize(Slot.COUNT);
        try (ProviderClient client = new ProviderClient()) {
            URI url = network.catalog().provider(successor).block().url();
            assertThat(client.status(url, successor, unrecoverable.get(100).value())
                            .block()
                            .lostBlobs())
                    .isEqualTo(unrecoverable.subList(100, unrecoverable.size()));
        }
    }

    /** Runs the audit service's workers until no handover is in progress. */
    private static void completeHandovers() {
        network.runOnAuditor("hand-over");
        for (int turn = 0; repair("moving_slots") > 0; turn++) {
            assertThat(turn).isLessThan(20);
            network.runOnProviders("take-stock");
            network.runOnAuditor("repair");
            network.clock().advance(Duration.ofMinutes(10));
            network.runOnAuditor("hand-over");
        }
    }

    private static void removeFormerHoldersCopies() {
        scenarios.passEpochs(RESPONSE_EPOCHS + 3);
        network.runOnProviders("sweep-all");
    }

    private static void write() {
        keys.add("/" + network.newBucket() + "/key");
        assertThat(network.raw().put(keys.getLast(), Data.text(BYTES)).outcome())
                .isEqualTo("200");
        network.closeBlobs();
    }

    private static void assertEverythingReads() {
        keys.forEach(key -> Data.assertSame(network.raw().get(key).body().getBytes(ISO_8859_1), BYTES));
    }

    private static List<BlobRecord> blobs() {
        network.awaitCatalog();
        return network.catalog()
                .search(new BlobSearch(new BlobSearch.All(List.of()), List.of(), 0, 1000))
                .collectList()
                .block();
    }

    private static List<BlobRecord> blobsOf(Address provider) {
        List<GroupId> groups = groupsOf(provider);
        return blobs().stream().filter(blob -> groups.contains(blob.group())).toList();
    }

    private static List<GroupId> groupsOf(Address provider) {
        return network.catalog()
                .slots()
                .heldBy(provider)
                .map(SlotCatalog.HeldSlot::group)
                .collectList()
                .block();
    }

    private static List<Path> filesOf(BlobRecord blob, List<Path> volumes) {
        return Disks.files(volumes).stream()
                .filter(file -> file.getFileName().toString().startsWith(blob.id() + "."))
                .toList();
    }

    private static String stateOf(Address provider) {
        return network.admin("GET", "/providers", "")
                .valueStream()
                .filter(listed -> listed.get("id").asString().equals(provider.toString()))
                .findFirst()
                .orElseThrow()
                .get("state")
                .asString();
    }

    private static long repair(String field) {
        return network.admin("GET", "/repair", "").get(field).longValue();
    }

    private static AccountKey key(int provider) {
        return KeyFile.read(network.folder().providerKeyFile(provider));
    }
}
