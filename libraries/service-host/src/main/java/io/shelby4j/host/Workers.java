package io.shelby4j.host;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.shelby4j.host.SharedSchedule.Trigger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.context.SmartLifecycle;

/** Repeats each of a service's {@link Worker}s on a thread of its own, and publishes their metrics. */
public final class Workers implements SmartLifecycle {
    private static final Logger log = LoggerFactory.getLogger(Workers.class);
    private static final Duration TIME_TO_FINISH_ROUND = Duration.ofSeconds(3);

    /** How soon a replica looks again at a shared round that it skipped. This bounds the delay after another one crashes. */
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(10);

    private final Map<String, ThrottledLog> failureLogs = new ConcurrentHashMap<>();
    private final Map<String, WorkerRunner> runners = new LinkedHashMap<>();
    private final boolean automatic;
    private final List<Thread> threads = new ArrayList<>();
    private final CountDownLatch stopping = new CountDownLatch(1);
    private volatile boolean running;

    /**
     * The rounds of one worker on this replica. Rounds that other replicas ran are not counted.
     *
     * @param lastFailure null if the last round succeeded, or if a later round succeeded on another replica
     */
    public record Status(
            Duration pause,
            boolean running,
            long rounds,
            long failures,
            @Nullable Instant lastEnd,
            Duration lastTook,
            @Nullable String lastFailure) {}

    Workers(List<Worker> workers, boolean automatic, MeterRegistry meters) {
        workers.forEach(worker -> runners.put(worker.name(), new WorkerRunner(worker)));
        this.automatic = automatic;
        runners.values().forEach(runner -> registerMetrics(runner, meters));
    }

    private static void registerMetrics(WorkerRunner runner, MeterRegistry meters) {
        Tags tags = Tags.of("worker", runner.worker().name());
        meters.more()
                .counter(
                        "shelby.worker.rounds",
                        tags,
                        runner,
                        _ -> runner.status().rounds());
        meters.more()
                .counter(
                        "shelby.worker.failures",
                        tags,
                        runner,
                        _ -> runner.status().failures());
        meters.gauge("shelby.worker.failing", tags, runner, _ -> runner.status().lastFailure() == null ? 0 : 1);
    }

    public Set<String> names() {
        return Set.copyOf(runners.keySet());
    }

    public Status status(String name) {
        return runner(name).status();
    }

    /**
     * Runs one round on this thread, whether or not it is due, and rethrows its failure. If a round is already running,
     * here or on another replica, this one starts when that one ends.
     */
    public void runOnce(String name) {
        runner(name).run(Trigger.MANUAL);
    }

    private WorkerRunner runner(String name) {
        WorkerRunner runner = runners.get(name);
        if (runner == null) {
            throw new IllegalArgumentException("no worker is named " + name + "; there are " + runners.keySet());
        }
        return runner;
    }

    @Override
    public void start() {
        running = true;
        if (automatic) {
            runners.keySet()
                    .forEach(name -> threads.add(Thread.ofVirtual().name(name).start(() -> repeat(name))));
        }
    }

    /** Only {@link #stop} ends the loop. An interrupt that a round leaves behind does not. */
    private void repeat(String name) {
        while (running) {
            Duration delay = tick(name);
            Thread.interrupted();
            try {
                if (stopping.await(delay.toNanos(), TimeUnit.NANOSECONDS)) {
                    return;
                }
            } catch (InterruptedException _) {
                log.debug("The worker {} was interrupted between rounds", name);
            }
        }
    }

    /** Does what is due when a worker's timer fires, and returns the time until the timer should fire again. */
    Duration tick(String name) {
        Duration pause = runner(name).worker().pause();
        return attempt(name) ? pause : Collections.min(List.of(pause, POLL_INTERVAL));
    }

    /** Logs a failure instead of throwing it, and returns false only if the round was left to another replica. */
    private boolean attempt(String name) {
        try {
            return runner(name).run(Trigger.TIMER);
        } catch (RuntimeException e) {
            if (running) {
                failureLogs
                        .computeIfAbsent(name, _ -> new ThrottledLog(log, Level.WARN))
                        .log("{} failed and will try again: {}", name, e.toString());
                log.debug("The failure in full", e);
            }
        } catch (Error e) {
            // A round that ran out of stack or direct memory may well succeed the next time.
            log.error("{} failed and will try again", name, e);
        }
        return true;
    }

    @Override
    public void stop() {
        running = false;
        stopping.countDown();
        try {
            for (Thread thread : threads) {
                if (!thread.join(TIME_TO_FINISH_ROUND)) {
                    thread.interrupt();
                }
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public boolean isRunning() {
        return running;
    }
}
