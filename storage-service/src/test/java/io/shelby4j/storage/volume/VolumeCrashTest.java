package io.shelby4j.storage.volume;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.disk.Mount;
import io.shelby4j.testkit.disk.SimulatedDisk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Stops a provider before each step of a write or a repair, with a kill, a power cut or a single I/O error. It must
 * never expose a partial slot, must finish the job when asked again, and must then keep the slot through a power cut
 * that loses everything unsynced.
 */
class VolumeCrashTest {
    private static final TestSlot SLOT = TestSlot.of(7, 1);

    private final RandomGenerator random = new SplittableRandom(1);

    @TempDir
    Path folder;

    private SimulatedDisk disk;
    private Mount mount;
    private Volume volume;

    enum Stop {
        KILL,
        POWER_CUT,
        ERROR
    }

    @ParameterizedTest
    @EnumSource
    void aWriteSurvivesAStopAtAnyStep(Stop stop) throws IOException {
        assertThat(atEachStep(stop, () -> {}, this::write, this::isWholeOrAbsent))
                .isGreaterThan(10);
    }

    @ParameterizedTest
    @EnumSource
    void rebuildingALostSlotSurvivesAStopAtAnyStep(Stop stop) throws IOException {
        assertThat(atEachStep(stop, () -> {}, this::repair, this::isWholeOrAbsent))
                .isGreaterThan(10);
    }

    @ParameterizedTest
    @EnumSource
    void patchingADamagedChunkSurvivesAStopAtAnyStep(Stop stop) throws IOException {
        SimulatedDisk.Action damage = () -> {
            write();
            Disks.flipBit(disk.slotFiles().getFirst(), -1);
        };
        assertThat(atEachStep(stop, damage, this::repair, this::firstChunkIsIntact))
                .isGreaterThan(4);
    }

    /** Runs the job once for each step at which it can be stopped, and returns the number of steps. */
    private int atEachStep(Stop stop, SimulatedDisk.Action before, SimulatedDisk.Action job, SimulatedDisk.Action check)
            throws IOException {
        for (int steps = 0; ; steps++) {
            disk = new SimulatedDisk(folder.resolve("disk-" + steps));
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
            assertThat(SLOT.isIntactIn(volume))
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

    private void write() throws IOException {
        SLOT.writeTo(volume);
    }

    private void repair() throws IOException {
        SLOT.repairWith(new SlotRepairs(volume));
    }

    private void isWholeOrAbsent() {
        assertThat(SLOT.isIntactIn(volume)).isEqualTo(new SlotRepairs(volume).isPresent(SLOT.id(), TestSlot.SLOT));
    }

    private void firstChunkIsIntact() {
        assertThat(new SlotRepairs(volume).stored(SLOT.blob(), TestSlot.SLOT).isIntact(0))
                .isTrue();
    }
}
