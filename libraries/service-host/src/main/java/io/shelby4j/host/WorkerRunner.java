package io.shelby4j.host;

import io.shelby4j.host.SharedSchedule.Outcome;
import io.shelby4j.host.SharedSchedule.Trigger;
import io.shelby4j.host.Workers.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Runs one worker's rounds on this replica, one at a time, and records their results. */
final class WorkerRunner {
    private final Worker worker;

    // This object's monitor guards all three fields. The status may also be read without it.
    private volatile Status status;
    private long startedAtNanos;
    private long endedAtNanos;

    WorkerRunner(Worker worker) {
        this.worker = worker;
        this.status = new Status(worker.pause(), false, 0, 0, null, Duration.ZERO, null);
    }

    Worker worker() {
        return worker;
    }

    Status status() {
        return status;
    }

    /**
     * Runs a round unless the shared schedule refuses it, and rethrows its failure.
     *
     * @return whether the round ran
     */
    synchronized boolean run(Trigger trigger) {
        Runnable round = () -> {
            recordStart();
            worker.round().run();
        };
        startedAtNanos = System.nanoTime();
        try {
            SharedSchedule schedule = worker.schedule();
            if (schedule == null) {
                round.run();
            } else {
                Outcome outcome = schedule.run(trigger, round);
                if (outcome != Outcome.RAN) {
                    skip(outcome);
                    return false;
                }
            }
        } catch (RuntimeException | Error e) {
            recordEnd(e instanceof Error ? e.toString() : Objects.requireNonNullElse(e.getMessage(), e.toString()));
            throw e;
        }
        recordEnd(null);
        return true;
    }

    /**
     * A skipped round is not counted, and clears a failure only when a later round is known to have succeeded. That is so
     * when the failure is at least one pause old and the round is still not due.
     */
    private void skip(Outcome outcome) {
        worker.skipAction().run();
        if (outcome == Outcome.NOT_DUE
                && startedAtNanos - endedAtNanos >= worker.pause().toNanos()) {
            setState(false, null);
        }
    }

    private void recordStart() {
        startedAtNanos = System.nanoTime();
        setState(true, status.lastFailure());
    }

    private void setState(boolean running, @Nullable String failure) {
        Status old = status;
        status = new Status(old.pause(), running, old.rounds(), old.failures(), old.lastEnd(), old.lastTook(), failure);
    }

    private void recordEnd(@Nullable String failure) {
        endedAtNanos = System.nanoTime();
        Status old = status;
        status = new Status(
                old.pause(),
                false,
                old.rounds() + 1,
                old.failures() + (failure == null ? 0 : 1),
                Instant.now(),
                Duration.ofNanos(endedAtNanos - startedAtNanos),
                failure);
    }
}
