package io.shelby4j.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.Disks;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.SealRequest;
import io.shelby4j.storage.volume.SlotDraft;
import io.shelby4j.storage.volume.SlotRepairs;
import io.shelby4j.storage.volume.Volume;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A provider is stopped before each step of a write or a repair, by a kill, a power cut or a disk that fails once. It must
 * show no half of a slot, finish the job when asked again, and then keep it through the worst of power cuts.
 */
class VolumeCrashTest {
    private static final Slot SLOT = new Slot(5);
    private static final BlobLayout LAYOUT = new BlobLayout(BlobLayout.CHUNKSET_BYTES + 1, Encoding.COMPACT);
    private static final List<byte[]> CHUNKS =
            List.of(Data.noise(LAYOUT.chunkBytes(0)), Data.noise(LAYOUT.chunkBytes(1)));
    private static final Commitment COMMITMENT = Commitment.of(CHUNKS.stream()
            .map(chunk -> Collections.nCopies(Slot.COUNT, Merkle.chunkRoot(MemorySegment.ofArray(chunk))))
            .toList());
    private static final BlobRecord BLOB = new BlobRecord(
            new BlobId(7),
            Address.of("0x1"),
            "blob",
            LAYOUT,
            new GroupId(0),
            COMMITMENT.root(),
            BlobRecord.State.READY,
            Set.of(),
            Instant.EPOCH,
            Instant.MAX);

    private final RandomGenerator random = new SplittableRandom(1);

    @TempDir
    Path folder;

    private Disk disk;
    private Mount mount;
    private Volume volume;

    enum Stop {
        KILL,
        POWER_CUT,
        ERROR
    }

    @ParameterizedTest
    @EnumSource
    void aWrite(Stop stop) throws IOException {
        assertThat(atEachStep(stop, () -> {}, this::write, this::isWholeOrAbsent))
                .isGreaterThan(10);
    }

    @ParameterizedTest
    @EnumSource
    void theRebuildingOfALostSlot(Stop stop) throws IOException {
        assertThat(atEachStep(stop, () -> {}, this::mend, this::isWholeOrAbsent))
                .isGreaterThan(10);
    }

    @ParameterizedTest
    @EnumSource
    void thePatchingOfARottenChunk(Stop stop) throws IOException {
        Disk.Action rot = () -> {
            write();
            Disks.flipBit(FaultInjector.slotFiles(disk).getFirst(), -1);
        };
        assertThat(atEachStep(
                        stop, rot, this::mend, () -> assertThat(isIntact(0)).isTrue()))
                .isGreaterThan(4);
    }

    /** Returns the number of steps. */
    private int atEachStep(Stop stop, Disk.Action before, Disk.Action job, Disk.Action check) throws IOException {
        for (int steps = 0; ; steps++) {
            disk = new Disk(folder.resolve("disk-" + steps));
            start();
            before.run();
            AtomicBoolean stopped = new AtomicBoolean();
            disk.trap(steps, () -> {
                stopped.set(true);
                if (stop == Stop.ERROR) {
                    throw new IOException("Input/output error");
                }
                mount.end();
            });
            try {
                job.run();
            } catch (IOException | UncheckedIOException e) {
                assertThat(stopped).as("%s", e).isTrue();
            }
            disk.trap(-1, () -> {});
            if (stopped.get()) {
                if (stop != Stop.ERROR) {
                    restart(stop, 0.5);
                }
                check.run();
                job.run();
            }
            restart(Stop.POWER_CUT, 0);
            assertThat(isIntact(0) && isIntact(1))
                    .as("whole, if stopped after %d steps", steps)
                    .isTrue();
            assertThat(Disks.files(List.of(disk.root())))
                    .as("drafts, if stopped after %d steps", steps)
                    .noneMatch(file -> file.toString().contains("incoming"));
            volume.close();
            if (!stopped.get()) {
                return steps;
            }
        }
    }

    private void start() throws IOException {
        mount = new Mount(disk);
        volume = new Volume(mount.root(), Long.MAX_VALUE);
        volume.prepare();
    }

    private void restart(Stop stop, double chance) throws IOException {
        mount.end();
        volume.close();
        if (stop == Stop.POWER_CUT) {
            disk.cutPower(random, chance);
        }
        start();
    }

    /** What a provider does before it signs. */
    private void write() throws IOException {
        SlotDraft draft = volume.draft(BLOB.id(), SLOT, LAYOUT);
        try {
            draft.write(0, ByteBuffer.wrap(CHUNKS.get(0)));
            draft.write(1, ByteBuffer.wrap(CHUNKS.get(1)));
            draft.seal(SealRequest.of(COMMITMENT, LAYOUT, SLOT));
        } finally {
            draft.discard();
        }
        assertThat(volume.confirm(BLOB.id(), SLOT)).contains(COMMITMENT.root());
    }

    private void mend() throws IOException {
        SlotRepairs repairs = new SlotRepairs(volume);
        SlotRepairs.Key name = new SlotRepairs.Key(BLOB.id(), SLOT);
        for (int chunkset : repairs.start(BLOB, SLOT).stream().toArray()) {
            List<Hash> path = new ArrayList<>(COMMITMENT.chunkPath(chunkset, SLOT));
            path.addAll(Merkle.path(COMMITMENT.chunksetRoots(), chunkset));
            ByteBuffer proved = ByteBuffer.allocate(LAYOUT.chunkBytes(chunkset) + path.size() * Hash.BYTES)
                    .put(CHUNKS.get(chunkset));
            path.forEach(hash -> hash.writeTo(proved));
            repairs.write(name, chunkset, proved.flip());
        }
        repairs.finish(name);
    }

    private void isWholeOrAbsent() {
        assertThat(isIntact(0) && isIntact(1)).isEqualTo(new SlotRepairs(volume).isPresent(BLOB.id(), SLOT));
    }

    private boolean isIntact(int chunkset) {
        return new SlotRepairs(volume).stored(BLOB, SLOT).isIntact(chunkset);
    }
}
