package io.shelby4j.storage.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.Append;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.SealRequest;
import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.disk.Mount;
import io.shelby4j.testkit.disk.SimulatedDisk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The slot of an open blob on a disk that keeps only what was synced. */
class OpenSlotTest {
    private static final BlobId BLOB = new BlobId(7);
    private static final Slot SLOT = new Slot(5);
    private static final int BLOCK = BlobLayout.BLOCK_BYTES;

    /** The appends end at these blocks. The second crosses the end of the first chunk. */
    private static final List<Integer> ENDS = List.of(60, 67, 68);

    private static final BlobLayout LAYOUT = new BlobLayout(68L * BlobLayout.ROW_BYTES, Encoding.APPENDABLE);

    private final SplittableRandom random = new SplittableRandom(1);
    private final byte[] bytes = new byte[70 * BLOCK];

    @TempDir
    Path folder;

    private SimulatedDisk disk;
    private Mount mount;
    private Volume volume;
    private int acknowledged;

    @BeforeEach
    void fill() throws IOException {
        random.nextBytes(bytes);
        newDisk("disk");
    }

    @AfterEach
    void close() {
        volume.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"KILL", "POWER_CUT"})
    void whatWasAcknowledgedSurvivesAStopAtAnyStepOfAnAppendOrAClose(VolumeCrashTest.Stop stop) throws IOException {
        AtomicBoolean stopped = new AtomicBoolean(true);
        int steps = 0;
        for (; stopped.getAndSet(false); steps++) {
            volume.close();
            newDisk("disk-" + steps);
            acknowledged = 0;
            disk.trap(steps, () -> {
                stopped.set(true);
                mount.end();
            });
            try {
                writeAndSeal();
            } catch (IOException | UncheckedIOException e) {
                assertThat(stopped).as("%s", e).isTrue();
            }
            disk.trap(-1, () -> {});

            restart(stop == VolumeCrashTest.Stop.POWER_CUT ? 0.5 : 1);
            if (acknowledged > 0) {
                assertThat(read(0, acknowledged))
                        .as("stopped after %d steps", steps)
                        .isEqualTo(blocks(0, acknowledged));
            }
            // A power cut can tear an append that was not acknowledged. The writer then goes on without this provider.
            if (stop == VolumeCrashTest.Stop.KILL || acknowledged == ENDS.getLast()) {
                writeAndSeal();
                restart(0);
                assertIntact();
            }
        }
        assertThat(steps).isGreaterThan(15);
    }

    @Test
    void anAppendMayBeRepeatedButNeverChangedAndNoneFollowsTheSeal() throws IOException {
        append(0, 2);
        append(0, 2);
        append(1, 3);

        assertRefused(() -> slot().append(BLOCK, blocks(2, 3)), "other bytes");
        assertRefused(() -> append(4, 5), "only 49152 bytes");
        assertThat(read(0, 3)).isEqualTo(blocks(0, 3));
        writeAndSeal();
        assertRefused(() -> append(68, 69), "is closed");
    }

    @Test
    void anEarlyAppendWaitsForItsTurnUnlessAcknowledgedBytesAreGone() throws IOException {
        CompletableFuture<Void> turn = slot().turnOf(new Append(2 * BLOCK, BLOCK, 0));
        append(0, 1);
        assertThat(turn).isNotDone();
        append(1, 2);
        assertThat(turn).isCompleted();

        disk.replace();

        assertRefused(() -> slot().turnOf(new Append(3 * BLOCK, BLOCK, 2 * BLOCK)), "only 0 bytes");
    }

    @Test
    void sealingDropsWhatMissedItsQuorumAndRefusesOtherBytes() throws IOException {
        append(0, 60);
        assertRefused(this::seal, "only 983040 bytes");
        append(60, 70);
        bytes[100_000] ^= 1;
        assertRefused(this::seal, "do not lead to the root");
        bytes[100_000] ^= 1;
        // A second attempt has no hashes in memory, as after a restart, and so reads the file.
        Disks.flipBit(disk.slotFiles().getFirst(), 100_000);
        assertRefused(this::seal, "do not lead to the root");
        Disks.flipBit(disk.slotFiles().getFirst(), 100_000);

        seal();

        assertIntact();
        assertThat(volume.usedBytes()).isEqualTo(Disks.bytes(List.of(disk.root())));
        volume.remove(BLOB);
        assertThat(volume.usedBytes()).isZero();
    }

    @Test
    void afterAFailedSyncTheSlotTakesNothingMore() throws IOException {
        append(0, 1);
        disk.trap(1, () -> {
            throw new IOException("Input/output error");
        });
        assertThatThrownBy(() -> append(1, 2)).hasMessage("Input/output error");

        assertThatThrownBy(() -> append(1, 2)).hasMessageContaining("an earlier sync");
    }

    private void writeAndSeal() throws IOException {
        for (int end : ENDS) {
            if (end > acknowledged) {
                append(acknowledged, end);
                acknowledged = end;
            }
        }
        seal();
    }

    private void seal() throws IOException {
        slot().seal(LAYOUT, SealRequest.of(commitment(), LAYOUT, SLOT));
        assertThat(volume.confirm(BLOB, SLOT)).contains(commitment().root());
    }

    private Commitment commitment() {
        return Commitment.of(Stream.of(blocks(0, 64), blocks(64, 68))
                .map(chunk -> Collections.nCopies(Slot.COUNT, Merkle.chunkRoot(MemorySegment.ofBuffer(chunk))))
                .toList());
    }

    private void assertIntact() throws IOException {
        BlobRecord blob = new BlobRecord(
                BLOB,
                Address.of("0x1"),
                "blob",
                LAYOUT,
                new GroupId(0),
                commitment().root(),
                BlobRecord.State.READY,
                Set.of(),
                Instant.EPOCH,
                Instant.MAX);
        VerifiedSlot stored = new SlotRepairs(volume).stored(blob, SLOT);
        assertThat(List.of(0, 1)).allMatch(stored::isIntact);
        assertThat(read(60, 68)).as("a read across two chunks").isEqualTo(blocks(60, 68));
        assertThat(disk.slotFiles()).hasSize(1);
    }

    private ByteBuffer read(int from, int to) throws IOException {
        ByteBuffer answer = ByteBuffer.allocate((to - from) * BLOCK);
        try (SlotFile file = volume.openAny(BLOB, SLOT).orElseThrow()) {
            for (int start = from; start < to; start += 64) {
                ChunkRead request = new ChunkRead(
                        0, List.of(new ByteRange(start * BLOCK, Math.min(to, start + 64) * BLOCK)), false);
                file.requireReadable(request);
                file.answer(request, answer);
            }
        }
        return answer.flip();
    }

    private OpenSlot slot() {
        return volume.openSlot(BLOB, SLOT);
    }

    private void append(int from, int to) throws IOException {
        slot().append((long) from * BLOCK, blocks(from, to));
    }

    private ByteBuffer blocks(int from, int to) {
        return ByteBuffer.wrap(bytes).slice(from * BLOCK, (to - from) * BLOCK);
    }

    private static void assertRefused(ThrowingCallable call, String reason) {
        assertThatThrownBy(call).isInstanceOf(ProviderException.class).hasMessageContaining(reason);
    }

    private void newDisk(String name) throws IOException {
        disk = new SimulatedDisk(folder.resolve(name));
        start();
    }

    private void start() throws IOException {
        mount = new Mount(disk);
        volume = new Volume(mount.root(), Long.MAX_VALUE);
        volume.prepare();
    }

    /** @param chance how likely each unsynced change is to survive; 1 is a kill, after which they are all still unsynced */
    private void restart(double chance) throws IOException {
        mount.end();
        volume.close();
        if (chance < 1) {
            disk.cutPower(random, chance);
        }
        start();
    }
}
