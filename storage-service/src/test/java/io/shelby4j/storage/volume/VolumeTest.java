package io.shelby4j.storage.volume;

import static io.shelby4j.storage.volume.TestSlot.FILE_BYTES;
import static io.shelby4j.storage.volume.TestSlot.LAYOUT;
import static io.shelby4j.storage.volume.TestSlot.SLOT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;

/** Writing, reading and accounting for slots, on real files. */
class VolumeTest {
    private static final TestSlot FIRST = TestSlot.of(7, 1);
    private static final TestSlot SECOND = TestSlot.of(8, 2);
    private static final TestSlot THIRD = TestSlot.of(7 + 256, 3);

    private Path root;
    private Volume volume;

    @BeforeEach
    void open(@TempDir Path folder) {
        root = folder.resolve("volume");
        volume = new Volume(root, 2 * FILE_BYTES);
    }

    @AfterEach
    void close() {
        volume.close();
    }

    @Test
    void chunksMayArriveInAnyOrderAndARepeatedOneReplacesTheEarlier() throws IOException {
        SlotDraft draft = draft(FIRST);
        draft.write(1, FIRST.chunk(1));
        draft.write(0, SECOND.chunk(0));
        draft.write(0, FIRST.chunk(0));
        assertThat(volume.open(FIRST.id(), SLOT)).isEmpty();

        draft.seal(FIRST.sealRequest());

        assertThat(FIRST.isIntactIn(volume)).isTrue();
        assertThat(files()).containsExactly(root.resolve("slots/07/7.5"));
    }

    @Test
    void aDraftWithAMissingOrWrongChunkIsNotSealed() throws IOException {
        SlotDraft draft = draft(FIRST);
        draft.write(0, FIRST.chunk(0));
        assertRefused(Reason.MISMATCH, "chunkset 1 has not arrived", () -> draft.seal(FIRST.sealRequest()));

        draft.write(1, SECOND.chunk(1));
        assertRefused(Reason.MISMATCH, "do not lead to the root", () -> draft.seal(FIRST.sealRequest()));

        assertThat(volume.confirm(FIRST.id(), SLOT)).isEmpty();
        draft.discard();
        assertThat(files()).isEmpty();
    }

    @Test
    void aSealedSlotIsNeverReplaced() throws IOException {
        FIRST.writeTo(volume);
        TestSlot rival = TestSlot.of(FIRST.id().value(), 9);
        SlotDraft draft = draft(rival);
        draft.write(0, rival.chunk(0));
        draft.write(1, rival.chunk(1));

        draft.seal(rival.sealRequest());
        draft.discard();

        assertThat(FIRST.isIntactIn(volume)).isTrue();
        assertThat(files()).hasSize(1);
        assertThat(volume.usedBytes()).isEqualTo(FILE_BYTES);
    }

    @Test
    void aReadOfSeveralRangesReturnsTheirBytesAndAValidProof() throws IOException {
        FIRST.writeTo(volume);
        ChunkRead read = new ChunkRead(0, List.of(new ByteRange(1024, 3072), new ByteRange(65_536, 66_560)), true);

        byte[] answer = answer(FIRST, read);

        assertThat(ByteBuffer.wrap(answer, 0, 2048)).isEqualTo(FIRST.chunk(0).slice(1024, 2048));
        assertThat(ByteBuffer.wrap(answer, 2048, 1024)).isEqualTo(FIRST.chunk(0).slice(65_536, 1024));
        assertThat(read.proves(answer, LAYOUT, SLOT, FIRST.blob().root())).isTrue();
    }

    @Test
    void aRegionForSendfileAndItsProofEqualAnOrdinaryAnswer() throws IOException {
        FIRST.writeTo(volume);
        ChunkRead read = new ChunkRead(0, List.of(new ByteRange(16_384, 262_144)), true);

        try (SlotFile file = volume.open(FIRST.id(), SLOT).orElseThrow()) {
            SlotFile.Region region = file.load(read);
            ByteBuffer sent = ByteBuffer.allocate(read.answerBytes(LAYOUT))
                    .put(Channels.newInputStream(region.file()).readAllBytes(), (int) region.at(), region.length())
                    .put(region.proof());
            assertThat(sent.array()).isEqualTo(answer(FIRST, read));
        }
    }

    @Test
    void reopeningKeepsSealedSlotsAndRemovesDrafts() throws IOException {
        FIRST.writeTo(volume);
        draft(SECOND).write(0, SECOND.chunk(0));
        volume.close();

        volume = new Volume(root, 2 * FILE_BYTES);
        volume.prepare();

        assertThat(files()).containsExactly(FIRST.fileIn(volume));
        assertThat(scan()).containsExactly(FIRST.id());
        assertThat(volume.usedBytes()).isEqualTo(FILE_BYTES);
        assertThat(FIRST.isIntactIn(volume)).isTrue();
    }

    @Test
    void draftsAndSealedSlotsBothCountAgainstTheCapacity() throws IOException {
        FIRST.writeTo(volume);
        SlotDraft draft = draft(SECOND);
        assertRefused(Reason.FULL, "no room", () -> draft(THIRD));

        draft.discard();
        draft.discard();
        THIRD.writeTo(volume);
        assertThat(volume.roomBytes()).isZero();
        assertRefused(Reason.FULL, "no room", () -> draft(SECOND));

        volume.remove(FIRST.id());
        assertThat(volume.roomBytes()).isEqualTo(FILE_BYTES);
        SECOND.writeTo(volume);
        assertThat(scan()).containsExactlyInAnyOrder(SECOND.id(), THIRD.id());
    }

    @Test
    void aFileWithADamagedHeaderOrCutShortFailsToRead() throws IOException {
        FIRST.writeTo(volume);
        SECOND.writeTo(volume);
        Disks.flipBit(FIRST.fileIn(volume), 20);
        Files.write(SECOND.fileIn(volume), Arrays.copyOf(Files.readAllBytes(SECOND.fileIn(volume)), 500_000));

        assertThatIOException()
                .isThrownBy(() -> volume.open(FIRST.id(), SLOT))
                .withMessageContaining("header is damaged");
        assertThatIOException()
                .isThrownBy(() -> answer(SECOND, ChunkRead.whole(LAYOUT, 0)))
                .withMessageContaining("cut short");
        try (SlotFile file = volume.open(SECOND.id(), SLOT).orElseThrow()) {
            assertThatIOException()
                    .isThrownBy(() -> file.load(ChunkRead.whole(LAYOUT, 0)))
                    .withMessageContaining("cut short");
        }
    }

    @Test
    void aReplacedDiskHasItsWholeCapacityAfterAScanAndTakesNewBlobs() throws IOException {
        FIRST.writeTo(volume);
        SECOND.writeTo(volume);

        FileSystemUtils.deleteRecursively(root);

        assertThat(volume.open(FIRST.id(), SLOT)).isEmpty();
        assertThat(scan()).isEmpty();
        assertThat(volume.usedBytes()).isZero();
        THIRD.writeTo(volume);
        assertThat(THIRD.isIntactIn(volume)).isTrue();
    }

    @Test
    void aDraftThatWasLostWithItsDiskCannotBeContinuedOrSealed() throws IOException {
        SlotDraft draft = draft(FIRST);
        draft.write(0, FIRST.chunk(0));
        draft.write(1, FIRST.chunk(1));

        Disks.empty(root);
        draft(SECOND);

        assertThatIOException().isThrownBy(() -> draft.seal(FIRST.sealRequest()));
        assertThatIOException().isThrownBy(() -> draft.write(1, FIRST.chunk(1)));
        assertThat(volume.confirm(FIRST.id(), SLOT)).isEmpty();
    }

    private SlotDraft draft(TestSlot slot) throws IOException {
        return volume.draft(slot.id(), SLOT, LAYOUT);
    }

    private byte[] answer(TestSlot slot, ChunkRead read) throws IOException {
        try (SlotFile file = volume.open(slot.id(), SLOT).orElseThrow()) {
            ByteBuffer answer = ByteBuffer.allocate(read.answerBytes(LAYOUT));
            file.answer(read, answer);
            return answer.array();
        }
    }

    private List<BlobId> scan() throws IOException {
        List<BlobId> blobs = new ArrayList<>();
        volume.scan(blobs::addAll);
        return blobs;
    }

    private List<Path> files() {
        return Disks.files(List.of(root));
    }

    static void assertRefused(Reason reason, String message, ThrowingCallable call) {
        assertThatExceptionOfType(ProviderException.class)
                .isThrownBy(call)
                .withMessageContaining(message)
                .returns(reason, ProviderException::reason);
    }
}
