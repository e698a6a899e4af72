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
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Says whether a volume's disk works. It only reports, and spares the workers a wait: requests are always tried, since a
 * disk that takes no writes may still hold the last copy of a chunk.
 */
final class DiskHealth {
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final Logger log = LoggerFactory.getLogger(DiskHealth.class);
    private static final Duration GLANCE = Duration.ofMillis(250);

    private final Volume volume;
    private CompletableFuture<Verdict> probe = CompletableFuture.completedFuture(new Verdict(State.SOUND, ""));
    private volatile State state = State.SOUND;

    private enum State {
        SOUND,
        FULL,
        FAILING,
        HUNG
    }

    private record Verdict(State state, String words) {}

    DiskHealth(Volume volume) {
        this.volume = volume;
    }

    /** Tries a write on each of the disks, all at once. */
    static void check(List<DiskHealth> disks) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        disks.forEach(DiskHealth::startProbe);
        disks.forEach(disk -> disk.report(disk.awaitProbe(deadline)));
    }

    boolean isFailing() {
        return state == State.FAILING || state == State.HUNG;
    }

    /** Ends as the work does, or empty once the disk is found to hang. */
    <T> Mono<T> unlessHung(Mono<T> work) {
        return Mono.defer(() -> state == State.HUNG
                ? Mono.empty()
                : work.takeUntilOther(Flux.interval(GLANCE).filter(_ -> state == State.HUNG)));
    }

    /** On a thread of its own, since the volume's may all be busy with long writes. One that hangs is not joined by more. */
    private void startProbe() {
        if (probe.isDone()) {
            probe = CompletableFuture.supplyAsync(
                    this::tryWriting, Thread.ofPlatform().name("probe").daemon()::start);
        }
    }

    private Verdict tryWriting() {
        Verdict full = new Verdict(State.FULL, "is full, and takes no new blobs; enlarge it, or add providers");
        try {
            volume.probe();
            return volume.roomBytes() < 2 * BlobLayout.FULL_CHUNK_BYTES
                    ? full
                    : new Verdict(State.SOUND, "is in order again");
        } catch (IOException e) {
            return volume.isFull()
                    ? full
                    : new Verdict(State.FAILING, "cannot be written (" + e + "); check its disk, or replace it");
        }
    }

    private Verdict awaitProbe(long deadlineNanos) {
        return probe.copy()
                .completeOnTimeout(
                        new Verdict(
                                State.HUNG,
                                "has not finished a write in " + PATIENCE.toSeconds()
                                        + " s; check its disk, or replace it"),
                        deadlineNanos - System.nanoTime(),
                        TimeUnit.NANOSECONDS)
                .join();
    }

    private void report(Verdict verdict) {
        if (verdict.state != state) {
            state = verdict.state;
            log.atLevel(state == State.SOUND ? Level.INFO : Level.WARN).log("Volume {} {}", volume, verdict.words);
        }
    }
}
