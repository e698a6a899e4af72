package io.shelby4j.storage;

import static io.shelby4j.storage.volume.TestSlot.LAYOUT;
import static io.shelby4j.storage.volume.TestSlot.SLOT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.WritePass;
import io.shelby4j.storage.volume.TestSlot;
import io.shelby4j.storage.volume.Volume;
import io.shelby4j.testkit.CapturedLog;
import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.disk.Mount;
import io.shelby4j.testkit.disk.SimulatedDisk;
import io.shelby4j.testkit.disk.SimulatedDisk.Trouble;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One provider's drafts, and what it reports when its disk fails. */
class HostedProviderTest {
    private static final Deployment DEPLOYMENT = new Deployment(4, Address.of("0xc0"));
    private static final AccountKey KEY = AccountKey.fromSeed(new byte[32]);
    private static final Address WRITER = Address.of("0xa1");
    private static final TestSlot DATA = TestSlot.of(7, 1);
    private static final TestSlot OTHER_BYTES = TestSlot.of(7, 2);

    private final CapturedLog log = new CapturedLog("io.shelby4j.storage");
    private SimulatedDisk disk;
    private HostedProvider provider;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        disk = new SimulatedDisk(folder);
        provider = new HostedProvider(KEY, new Volume(new Mount(disk).root(), Long.MAX_VALUE), DEPLOYMENT);
    }

    @AfterEach
    void close() {
        provider.volume().close();
        log.close();
    }

    @Test
    void oneWriterCannotCorruptAnothersDraft() throws IOException {
        put(DATA, permit(WRITER, WritePass.MAIN_DRAFT));
        put(OTHER_BYTES, permit(Address.of("0xa2"), WritePass.MAIN_DRAFT));

        assertSeals(permit(WRITER, WritePass.MAIN_DRAFT));
    }

    @Test
    void aFourthSideDraftDisplacesTheLeastRecentlyWrittenAndNeverTheMainDraft() throws IOException {
        for (long draft : new long[] {WritePass.MAIN_DRAFT, 1, 2, 3, 1, 4}) {
            put(DATA, permit(WRITER, draft));
        }

        assertThat(disk.files()).hasSize(4);
        assertThatThrownBy(() -> provider.seal(permit(WRITER, 2), DATA.sealRequest()))
                .hasMessageContaining("no chunks");
        assertSeals(permit(WRITER, WritePass.MAIN_DRAFT));
        assertThat(disk.files())
                .as("the side drafts are discarded once the slot is sealed")
                .hasSize(1);
    }

    @Test
    void removingABlobRemovesItsSlotAndItsDraftsAndNoOthers() throws IOException {
        TestSlot other = TestSlot.of(8, 2);
        other.writeTo(provider.volume());
        DATA.writeTo(provider.volume());
        put(DATA, permit(WRITER, 1));

        provider.remove(DATA.id());

        assertThat(disk.files()).containsExactly(disk.root().resolve("slots/08/8.5"));
        assertThat(provider.blobsInDraft()).isEmpty();
    }

    @Test
    void manyDamagedBlobsAreAllRecordedButLoggedOnce() throws IOException {
        List<TestSlot> slots =
                LongStream.range(0, 5).mapToObj(id -> TestSlot.of(id, id)).toList();
        for (TestSlot slot : slots) {
            slot.writeTo(provider.volume());
        }
        for (Path file : disk.slotFiles().subList(1, 5)) {
            Disks.flipBit(file, -1);
        }

        assertThat(slots)
                .map(slot -> provider.isIntact(slot.blob(), SLOT, ChunkRead.whole(LAYOUT, 1)))
                .containsExactly(true, false, false, false, false);

        assertThat(provider.damagedBlobs().status().lostBlobs())
                .map(BlobId::value)
                .containsExactly(1L, 2L, 3L, 4L);
        assertThat(log.messagesAbout(disk.root()))
                .singleElement()
                .asString()
                .contains("Blob 1 is damaged", "will be rebuilt");
    }

    @Test
    void aFailingDiskIsReportedOnceAndSoIsItsRecovery() {
        disk.begin(Trouble.FAILING);
        checkDisk();
        checkDisk();
        assertThat(provider.health().isFailing()).isTrue();

        disk.end(Trouble.FAILING);
        checkDisk();

        assertThat(provider.health().isFailing()).isFalse();
        assertThat(log.messagesAbout(disk.root()))
                .satisfiesExactly(
                        first -> assertThat(first).contains("cannot be written"),
                        second -> assertThat(second).contains("is in order again"));
    }

    @Test
    void aFullDiskRefusesWritesAsFullAndStillServesReads() throws IOException {
        DATA.writeTo(provider.volume());
        disk.begin(Trouble.FULL);
        checkDisk();

        assertThatExceptionOfType(ProviderException.class)
                .isThrownBy(() -> provider.tasks().runUnlessHung(() -> put(DATA, permit(WRITER, 1))))
                .returns(Reason.FULL, ProviderException::reason);
        assertThat(ByteBuffer.wrap(provider.read(DATA.id(), SLOT, ChunkRead.whole(LAYOUT, 1))))
                .isEqualTo(DATA.provedChunk(1));
        assertThat(provider.health().isFailing()).isFalse();
        assertThat(log.messagesAbout(disk.root()).getFirst()).contains("is full");
    }

    private void checkDisk() {
        DiskHealth.check(List.of(provider.health()));
    }

    private void put(TestSlot slot, WriteAdmission.Permit permit) throws IOException {
        provider.putChunk(permit, 0, slot.chunk(0));
        provider.putChunk(permit, 1, slot.chunk(1));
    }

    private void assertSeals(WriteAdmission.Permit permit) throws IOException {
        byte[] signature = provider.seal(permit, DATA.sealRequest());
        assertThat(KEY.publicKey()
                        .verifies(
                                new Receipt(
                                                DEPLOYMENT,
                                                DATA.id(),
                                                SLOT,
                                                DATA.blob().root())
                                        .message(),
                                signature))
                .isTrue();
        assertThat(DATA.isIntactIn(provider.volume())).isTrue();
    }

    private static WriteAdmission.Permit permit(Address writer, long draft) {
        return new WriteAdmission.Permit(new SlotRef(KEY.address(), DATA.id(), SLOT), DATA.blob(), writer, draft);
    }
}
