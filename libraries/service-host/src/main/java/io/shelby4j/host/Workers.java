package io.shelby4j.host;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;

/** Runs a service's {@link Worker}s. */
public final class Workers implements SmartLifecycle {
    private static final Logger log = LoggerFactory.getLogger(Workers.class);
    private static final Duration TIME_TO_FINISH_ROUND = Duration.ofSeconds(3);

    private final Map<String, Worker> workers = new LinkedHashMap<>();
    private final boolean automatic;
    private final List<Thread> threads = new ArrayList<>();
    private final CountDownLatch stopping = new CountDownLatch(1);
    private final Map<String, Status> statuses = new ConcurrentHashMap<>();
    private volatile boolean running;

    /** @param lastFailure absent if the last round went well */
    public record Status(
            Duration pause,
            boolean running,
            long rounds,
            long failures,
            @Nullable Instant lastEnd,
            Duration lastTook,
            @Nullable String lastFailure) {
        Status begun() {
            return new Status(pause, true, rounds, failures, lastEnd, lastTook, lastFailure);
        }

        Status ended(Duration took, @Nullable String failure) {
            return new Status(
                    pause, false, rounds + 1, failures + (failure == null ? 0 : 1), Instant.now(), took, failure);
        }
    }

    Workers(List<Worker> workers, boolean automatic, MeterRegistry meters) {
        workers.forEach(worker -> this.workers.put(worker.name(), worker));
        workers.forEach(worker ->
                statuses.put(worker.name(), new Status(worker.pause(), false, 0, 0, null, Duration.ZERO, null)));
        this.automatic = automatic;
        names().forEach(name -> publish(name, meters));
    }

    private void publish(String name, MeterRegistry meters) {
        Tags tags = Tags.of("worker", name);
        meters.more()
                .counter(
                        "shelby.worker.rounds",
                        tags,
                        statuses,
                        _ -> status(name).rounds());
        meters.more()
                .counter(
                        "shelby.worker.failures",
                        tags,
                        statuses,
                        _ -> status(name).failures());
        meters.gauge("shelby.worker.failing", tags, statuses, _ -> status(name).lastFailure() == null ? 0 : 1);
    }

    public Set<String> names() {
        return Set.copyOf(workers.keySet());
    }

    public Status status(String name) {
        return Objects.requireNonNull(statuses.get(name), name);
    }

    /** Runs one round now, on this thread, and lets its failure through. */
    public void runOnce(String name) {
        Worker worker = workers.get(name);
        if (worker == null) {
            throw new IllegalArgumentException("no worker is named " + name + "; there are " + workers.keySet());
        }
        synchronized (worker) {
            statuses.put(name, status(name).begun());
            long began = System.nanoTime();
            String failure = null;
            try {
                worker.round().run();
            } catch (RuntimeException e) {
                failure = Objects.requireNonNullElse(e.getMessage(), e.toString());
                throw e;
            } finally {
                statuses.put(name, status(name).ended(Duration.ofNanos(System.nanoTime() - began), failure));
            }
        }
    }

    @Override
    public void start() {
        running = true;
        if (automatic) {
            workers.forEach(
                    (name, worker) -> threads.add(Thread.ofVirtual().name(name).start(() -> repeat(worker))));
        }
    }

    private void repeat(Worker worker) {
        try {
            do {
                if (worker.prelude() != null) {
                    attempt(worker.prelude());
                }
                attempt(worker.name());
            } while (!stopping.await(worker.pause().toNanos(), TimeUnit.NANOSECONDS));
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    private void attempt(String name) {
        try {
            runOnce(name);
        } catch (RuntimeException e) {
            if (running) {
                log.warn("{} failed and will try again: {}", name, e.toString());
                log.debug("The failure in full", e);
            }
        }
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
