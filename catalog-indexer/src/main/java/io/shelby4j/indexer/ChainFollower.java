package io.shelby4j.indexer;

import io.shelby4j.chain.stream.EventFeed;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;

/**
 * Copies events from the feed to the catalog. The events that arrive during one database transaction are all written in
 * the next, which gives low latency on a quiet chain and high throughput on a busy one. After any failure, it starts
 * again from the stored checkpoint.
 */
final class ChainFollower implements SmartLifecycle {
    private static final Logger log = LoggerFactory.getLogger(ChainFollower.class);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMillis(250);

    private final EventFeed feed;
    private final CatalogWriter writer;
    private final Thread thread = Thread.ofVirtual().name("indexer").unstarted(this::run);
    private volatile boolean running;
    private @Nullable String lastFailure;

    ChainFollower(EventFeed feed, CatalogWriter writer) {
        this.feed = feed;
        this.writer = writer;
    }

    private void run() {
        try {
            while (running) {
                try {
                    follow();
                } catch (RuntimeException | Error e) {
                    report(e);
                }
                Thread.sleep(PAUSE_AFTER_FAILURE);
            }
        } catch (InterruptedException _) {
            log.debug("The indexer has stopped");
        }
    }

    private void follow() throws InterruptedException {
        try (EventQueue events = EventQueue.subscribe(feed, writer.checkpoint() + 1)) {
            while (running) {
                writer.apply(events.takeAll());
                if (lastFailure != null) {
                    log.info("The catalog is following the chain again");
                    lastFailure = null;
                }
            }
        }
    }

    private void report(Throwable failure) {
        String message = failure instanceof Error ? failure.toString() : String.valueOf(failure.getMessage());
        if (running && !message.equals(lastFailure)) {
            log.warn("The catalog is not advancing, and will keep trying: {}", message);
            log.debug("The failure in full", failure);
        }
        lastFailure = message;
    }

    @Override
    public void start() {
        running = true;
        thread.start();
    }

    @Override
    public void stop() {
        running = false;
        thread.interrupt();
        try {
            thread.join();
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public boolean isRunning() {
        return running;
    }
}
