package io.shelby4j.indexer;

import io.shelby4j.chain.stream.EventBatch;
import io.shelby4j.chain.stream.EventFeed;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;
import reactor.core.Exceptions;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Signal;

/**
 * Moves events from the feed to the catalog. Whatever arrives during one database transaction goes into the next, so
 * the catalog is prompt when the chain is quiet and keeps up when it is busy. After any failure it starts again from
 * the stored checkpoint.
 */
final class ChainFollower implements SmartLifecycle {
    private static final Logger log = LoggerFactory.getLogger(ChainFollower.class);
    private static final int MAX_QUEUED_BATCHES = 32;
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
                } catch (RuntimeException e) {
                    report(e);
                }
                Thread.sleep(PAUSE_AFTER_FAILURE);
            }
        } catch (InterruptedException _) {
            log.debug("The indexer has stopped");
        }
    }

    private void follow() throws InterruptedException {
        Inbox inbox = feed.from(writer.checkpoint() + 1).subscribeWith(new Inbox());
        try {
            while (running) {
                writer.apply(inbox.takeAll());
                if (lastFailure != null) {
                    log.info("The catalog is following the chain again");
                    lastFailure = null;
                }
            }
        } finally {
            inbox.dispose();
        }
    }

    private void report(RuntimeException failure) {
        String message = String.valueOf(failure.getMessage());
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

    /** Bounded by what it has requested. */
    private static final class Inbox extends BaseSubscriber<EventBatch> {
        private final BlockingQueue<Signal<EventBatch>> signals = new LinkedBlockingQueue<>();

        /** Waits for at least one batch. */
        List<EventBatch> takeAll() throws InterruptedException {
            Signal<EventBatch> first = signals.take();
            if (first.isOnError()) {
                throw Exceptions.propagate(Objects.requireNonNull(first.getThrowable()));
            }
            List<EventBatch> batches = new ArrayList<>(List.of(Objects.requireNonNull(first.get())));
            while (!signals.isEmpty() && signals.element().isOnNext()) {
                batches.add(Objects.requireNonNull(signals.remove().get()));
            }
            request(batches.size());
            return batches;
        }

        @Override
        protected void hookOnSubscribe(Subscription subscription) {
            request(MAX_QUEUED_BATCHES);
        }

        @Override
        protected void hookOnNext(EventBatch batch) {
            signals.add(Signal.next(batch));
        }

        @Override
        protected void hookOnError(Throwable failure) {
            signals.add(Signal.error(failure));
        }
    }
}
