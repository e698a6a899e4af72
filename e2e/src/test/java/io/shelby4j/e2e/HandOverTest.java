package io.shelby4j.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.catalog.BlobSearch;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.catalog.SlotCatalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.contract.Duties;
import io.shelby4j.chain.contract.Membership;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.Challenge;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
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

/** Providers join, retire and are ejected, and every object reads at every step. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class HandOverTest {
    private static final byte[] BYTES = Data.noise(600_000);
    private static final List<String> keys = new ArrayList<>();
    private static TestNetwork network;

    @BeforeAll
    static void start() {
        network = TestNetwork.start(19, Map.of());
        // Until each of the four groups has a blob.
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
    void aNewcomerTakesItsShareAndTheOldHoldersLetGo() throws IOException {
        network.restartWith(20);
        Address newcomer = key(19).address();
        assertThat(groupsOf(newcomer)).hasSize(1);
        long stored = Disks.bytes(network.volumes());

        settle();

        assertThat(groupsOf(newcomer)).hasSize(3);
        assertThat(Disks.files(List.of(network.folder().volume(19))))
                .hasSameSizeAs(blobsOf(newcomer))
                .isNotEmpty();
        assertThat(repair("fetched_bytes"))
                .as("copied, not decoded")
                .isBetween(repair("rebuilt_bytes"), repair("rebuilt_bytes") * 101 / 100);
        assertThat(Disks.bytes(network.volumes())).isGreaterThan(stored);
        letGo();
        assertThat(Disks.bytes(network.volumes())).isEqualTo(stored);
        assertEverythingReads();
    }

    @Test
    @Order(2)
    void providersThatMissedACommitRebuildTheirChunksAndSignForThem() {
        EmbeddedNode away = network.storageServices().getLast();
        away.stop();
        write();
        away.start();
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
        letGo();
        assertThat(groupsOf(leaver.address())).containsAll(filled);
        assertThat(Disks.digests(volume)).isEqualTo(held);
        assertThat(repair("degraded_blobs")).isZero();
        assertThat(stateOf(leaver.address())).isEqualTo("leaving");
        write();

        settle();
        assertThat(groupsOf(leaver.address())).isEmpty();
        network.runOnProviders("let-go");
        assertThat(Disks.digests(volume))
                .as("while gateways may still ask for them")
                .isEqualTo(held);
        network.runOnProviders("let-go");
        assertThat(Disks.digests(volume)).isEmpty();
        assertThat(Disks.digests(volume.getParent()).values()).containsAll(held.values());
        assertEverythingReads();
    }

    @Test
    @Order(4)
    void anEjectedProvidersSlotsAreRebuiltElsewhereAndOneHopelessBlobHoldsUpNoOther() throws IOException {
        AccountKey cheat = key(1);
        Path volume = network.folder().volume(1);
        List<BlobRecord> held = blobsOf(cheat.address());
        BlobRecord hopeless = held.getFirst();
        eject(cheat, hopeless);
        assertThat(stateOf(cheat.address())).isEqualTo("ejected");
        assertThat(repair("degraded_blobs")).isEqualTo(held.size());

        Map<Path, byte[]> hidden = new HashMap<>();
        for (Path file : filesOf(hopeless, network.volumes().subList(2, 20)).subList(0, 6)) {
            hidden.put(file, Files.readAllBytes(file));
            Files.delete(file);
        }
        Path kept = filesOf(hopeless, List.of(volume)).getFirst();
        Disks.flipBit(kept, -1);
        for (Path file : Disks.files(List.of(volume))) {
            if (!file.equals(kept)) {
                Files.delete(file);
            }
        }
        settle();

        assertThat(groupsOf(cheat.address())).isEmpty();
        assertThat(network.catalog().blob(hopeless.id()).block().signed()).hasSize(Slot.COUNT - 1);
        assertThat(repair("degraded_blobs")).isOne();
        letGo();
        assertThat(kept).as("what its successor could not rebuild").exists();

        Map.Entry<Path, byte[]> found = hidden.entrySet().iterator().next();
        Files.write(found.getKey(), found.getValue());
        network.clock().advance(Duration.ofMinutes(10));
        network.runOnAuditor("repair");
        network.runOnProviders("sweep-all");
        assertThat(repair("degraded_blobs")).isZero();
        assertThat(kept).doesNotExist();
        assertThat(Disks.files(network.volumes())).hasSize(Slot.COUNT * blobs().size());
        assertEverythingReads();
    }

    /** Steps the audit service until no slot is on the move. */
    private static void settle() {
        network.runOnAuditor("hand-over");
        for (int turn = 0; repair("moving_slots") > 0; turn++) {
            assertThat(turn).isLessThan(20);
            network.runOnProviders("take-stock");
            network.runOnAuditor("repair");
            network.clock().advance(Duration.ofMinutes(10));
            network.runOnAuditor("hand-over");
        }
    }

    private static void letGo() {
        network.runOnProviders("let-go");
        network.runOnProviders("let-go");
    }

    /** It signs a false proof, and another hands that in. */
    private static void eject(AccountKey cheat, BlobRecord blob) {
        ShelbyAccount reporter = network.contract().as(key(2));
        reporter.advanceEpoch().block();
        network.awaitCatalog();
        long epoch = network.catalog().audits().epoch().block().number();
        Slot slot = new Holdings(network.catalog()).of(cheat.address()).block().get(blob.group());
        byte[] proof = new byte[1024];
        byte[] signature = cheat.sign(
                new Challenge(blob.id(), slot, 0, 0).message(network.contract().deployment(), epoch, proof));
        reporter.send(new Duties.SubmitEvidence(
                        cheat.address(),
                        epoch,
                        blob.id().value(),
                        slot.index(),
                        0,
                        0,
                        Bytes.of(proof),
                        Bytes.of(signature)))
                .block();
        network.awaitCatalog();
    }

    private static void write() {
        keys.add("/" + network.newBucket() + "/key");
        assertThat(network.raw().put(keys.getLast(), Data.text(BYTES)).outcome())
                .isEqualTo("200");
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
