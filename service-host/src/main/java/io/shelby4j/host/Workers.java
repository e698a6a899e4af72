package io.shelby4j.host;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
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
    private volatile boolean running;

    Workers(List<Worker> workers, boolean automatic) {
        workers.forEach(worker -> this.workers.put(worker.name(), worker));
        this.automatic = automatic;
    }

    public Set<String> names() {
        return Set.copyOf(workers.keySet());
    }

    /** Runs one round now, on this thread, and lets its failure through. */
    public void runOnce(String name) {
        Worker worker = workers.get(name);
        if (worker == null) {
            throw new IllegalArgumentException("no worker is named " + name + "; there are " + workers.keySet());
        }
        synchronized (worker) {
            worker.round().run();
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
                try {
                    runOnce(worker.name());
                } catch (RuntimeException e) {
                    if (running) {
                        log.warn("{} failed and will try again: {}", worker.name(), e.toString());
                        log.debug("The failure in full", e);
                    }
                }
            } while (!stopping.await(worker.pause().toNanos(), TimeUnit.NANOSECONDS));
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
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
