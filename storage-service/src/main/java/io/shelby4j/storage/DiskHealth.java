package io.shelby4j.storage;

import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.storage.volume.Volume;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Tracks whether a volume's disk works. The result is reported to the operator, and lets workers skip a hung disk.
 * Requests are tried whatever it says, because a disk that cannot be written may still have the last copy of a chunk.
 */
final class DiskHealth {
    private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(5);
    private static final Logger log = LoggerFactory.getLogger(DiskHealth.class);

    private final Volume volume;
    private CompletableFuture<ProbeResult> probe =
            CompletableFuture.completedFuture(new ProbeResult(State.HEALTHY, ""));
    private volatile State state = State.HEALTHY;

    private enum State {
        HEALTHY,
        REMOVED,
        FULL,
        FAILING,
        HUNG
    }

    private record ProbeResult(State state, String description) {}

    DiskHealth(Volume volume) {
        this.volume = volume;
    }

    /** Tries a write on all the disks in parallel, and logs each change of state. */
    static void check(List<DiskHealth> disks) {
        long deadline = System.nanoTime() + PROBE_TIMEOUT.toNanos();
        disks.forEach(DiskHealth::startProbe);
        disks.forEach(disk -> disk.report(disk.awaitProbe(deadline)));
    }

    boolean isFailing() {
        return state == State.FAILING || state == State.HUNG;
    }

    boolean isHung() {
        return state == State.HUNG;
    }

    /**
     * A probe has its own thread, because the volume's threads may all be busy with long writes. No new probe starts
     * while an earlier one hangs.
     */
    private void startProbe() {
        if (probe.isDone()) {
            probe = CompletableFuture.supplyAsync(
                    this::tryWriting, Thread.ofPlatform().name("probe").daemon()::start);
        }
    }

    private ProbeResult tryWriting() {
        ProbeResult full = new ProbeResult(State.FULL, "is full, and takes no new blobs; enlarge it, or add providers");
        try {
            volume.probe();
            if (!volume.exists()) {
                return new ProbeResult(
                        State.REMOVED, "has been removed; its folder is created again as its chunks are rebuilt");
            }
            return volume.roomBytes() < 2 * BlobLayout.FULL_CHUNK_BYTES
                    ? full
                    : new ProbeResult(State.HEALTHY, "is in order again");
        } catch (IOException e) {
            return volume.isFull()
                    ? full
                    : new ProbeResult(State.FAILING, "cannot be written (" + e + "); check its disk, or replace it");
        }
    }

    private ProbeResult awaitProbe(long deadlineNanos) {
        return probe.copy()
                .completeOnTimeout(
                        new ProbeResult(
                                State.HUNG,
                                "has not finished a write in " + PROBE_TIMEOUT.toSeconds()
                                        + " s; check its disk, or replace it"),
                        deadlineNanos - System.nanoTime(),
                        TimeUnit.NANOSECONDS)
                .join();
    }

    private void report(ProbeResult result) {
        if (result.state != state) {
            state = result.state;
            log.atLevel(state == State.HEALTHY ? Level.INFO : Level.WARN)
                    .log("Volume {} {}", volume, result.description);
        }
    }
}
