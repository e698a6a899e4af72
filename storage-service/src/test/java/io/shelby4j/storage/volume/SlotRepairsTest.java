package io.shelby4j.storage.volume;

import static io.shelby4j.storage.volume.TestSlot.FILE_BYTES;
import static io.shelby4j.storage.volume.TestSlot.LAYOUT;
import static io.shelby4j.storage.volume.TestSlot.SLOT;
import static io.shelby4j.storage.volume.VolumeTest.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Finding damage in a slot's file and repairing it, on real files. */
class SlotRepairsTest {
    private static final TestSlot DATA = TestSlot.of(7, 1);
    private static final SlotFormat FORMAT = new SlotFormat(DATA.id(), SLOT, LAYOUT);

    private Path root;
    private Volume volume;
    private SlotRepairs repairs;

    @BeforeEach
    void open(@TempDir Path folder) {
        root = folder;
        volume = new Volume(root, FILE_BYTES);
        repairs = new SlotRepairs(volume);
    }

    @AfterEach
    void close() {
        volume.close();
    }

    static Stream<Arguments> damage() {
        return Stream.of(
                Arguments.argumentSet("the header", 20L, List.of()),
                Arguments.argumentSet("a block's hash", FORMAT.blockHashesAt(0), List.of(0)),
                Arguments.argumentSet("a proof", FORMAT.pathAt(1), List.of(1)),
                Arguments.argumentSet("the first chunk", FORMAT.chunkAt(0), List.of(0)),
                Arguments.argumentSet("the last byte", FILE_BYTES - 1, List.of(1)));
    }

    @ParameterizedTest
    @MethodSource("damage")
    void aFlippedBitIsFoundAndOnlyItsChunkIsAskedFor(long position, List<Integer> wanted) throws IOException {
        DATA.writeTo(volume);
        Map<Path, String> before = Disks.digests(root);
        Disks.flipBit(DATA.fileIn(volume), position);

        assertThat(DATA.isIntactIn(volume)).isFalse();
        assertThat(start()).isEqualTo(wanted);
        DATA.repairWith(repairs);

        assertThat(Disks.digests(root)).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, -1_000_000, 1})
    void aFileOfTheWrongLengthIsRestored(int change) throws IOException {
        DATA.writeTo(volume);
        byte[] original = Files.readAllBytes(DATA.fileIn(volume));
        Files.write(DATA.fileIn(volume), Arrays.copyOf(original, original.length + change));

        assertThat(DATA.isIntactIn(volume)).isFalse();
        DATA.repairWith(repairs);

        assertThat(DATA.fileIn(volume)).hasBinaryContent(original);
    }

    @Test
    void aMissingSlotAppearsOnlyWhenItIsCompleteAndItsRepairResumesAfterARestart() throws IOException {
        assertThat(start()).containsExactly(0, 1);
        assertThat(repairs.write(DATA.key(), 0, DATA.provedChunk(0))).isTrue();
        assertThat(repairs.write(DATA.key(), 0, DATA.provedChunk(0))).isFalse();
        assertRefused(Reason.MISMATCH, "1 chunks are still wanted", () -> repairs.finish(DATA.key()));
        assertThat(repairs.isPresent(DATA.id(), SLOT)).isFalse();

        repairs = new SlotRepairs(volume);
        assertThat(repairs.unfinished(10)).containsExactly(DATA.key());
        assertThat(start()).containsExactly(1);
        DATA.repairWith(repairs);

        assertThat(DATA.isIntactIn(volume)).isTrue();
        assertThat(repairs.unfinished(10)).isEmpty();
        assertThat(volume.usedBytes()).isEqualTo(FILE_BYTES);
        assertRefused(Reason.FULL, "no room", () -> volume.reserve(1));
    }

    @Test
    void aChunkThatDoesNotMatchTheRootIsNotWritten() throws IOException {
        assertRefused(Reason.MISMATCH, "not been started", () -> repairs.write(DATA.key(), 0, DATA.provedChunk(0)));
        start();

        assertRefused(
                Reason.MISMATCH,
                "does not lead to the root",
                () -> repairs.write(DATA.key(), 0, TestSlot.of(7, 2).provedChunk(0)));

        assertThat(start()).containsExactly(0, 1);
        assertThat(Disks.bytes(List.of(root))).isZero();
    }

    @Test
    void damageThatIsFoundDuringARepairIsAddedToItAndSurvivesARestart() throws IOException {
        DATA.writeTo(volume);
        Disks.flipBit(DATA.fileIn(volume), -1);
        assertThat(start()).containsExactly(1);

        Disks.flipBit(DATA.fileIn(volume), FORMAT.chunkAt(0));
        repairs.markDamaged(DATA.key(), 0);

        assertThat(start()).containsExactly(0, 1);
        assertThat(new SlotRepairs(volume).unfinished(10)).containsExactly(DATA.key());
    }

    @Test
    void aRepairStartsOverIfTheDiskIsReplacedMeanwhile() throws IOException {
        start();
        repairs.write(DATA.key(), 0, DATA.provedChunk(0));

        Disks.empty(root);

        assertThatIOException().isThrownBy(() -> repairs.write(DATA.key(), 1, DATA.provedChunk(1)));
        assertThat(start()).containsExactly(0, 1);
        DATA.repairWith(repairs);
        assertThat(DATA.isIntactIn(volume)).isTrue();
    }

    @Test
    void aRepairIsRefusedAtItsStartIfThereIsNoRoom() throws IOException {
        TestSlot.of(8, 2).writeTo(volume);

        assertRefused(Reason.FULL, "no room", this::start);
        assertThat(repairs.unfinished(10)).isEmpty();
    }

    @Test
    void anAbandonedRepairLeavesNoFile() throws IOException {
        start();
        repairs.write(DATA.key(), 0, DATA.provedChunk(0));

        repairs.abandon(DATA.key());

        assertThat(Disks.files(List.of(root))).isEmpty();
    }

    @Test
    void aFileFromALaterReleaseIsLeftAlone() throws IOException {
        DATA.writeTo(volume);
        ByteBuffer file =
                ByteBuffer.wrap(Files.readAllBytes(DATA.fileIn(volume))).putShort(Long.BYTES, (short) 3);
        int checksumAt = SlotFormat.HEADER_BYTES - Integer.BYTES;
        CRC32C checksum = new CRC32C();
        checksum.update(file.array(), 0, checksumAt);
        Files.write(
                DATA.fileIn(volume),
                file.putInt(checksumAt, (int) checksum.getValue()).array());

        assertThatIOException().isThrownBy(this::start).withMessageContaining("from a later release");
        assertThat(DATA.fileIn(volume)).hasBinaryContent(file.array());
    }

    private List<Integer> start() throws IOException {
        return repairs.start(DATA.blob(), SLOT).stream().boxed().toList();
    }
}
