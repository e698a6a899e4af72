package io.shelby4j.indexer;

import io.shelby4j.chain.stream.EventBatch;
import io.shelby4j.chain.stream.EventFeed;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.reactivestreams.Subscription;
import reactor.core.Exceptions;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Signal;

/**
 * Turns the reactive event feed into blocking calls. This is the module's only reactive class. The queue is bounded
 * because a new batch is requested only when one has been taken.
 */
final class EventQueue extends BaseSubscriber<EventBatch> implements AutoCloseable {
    private static final int MAX_QUEUED_BATCHES = 32;

    private final BlockingQueue<Signal<EventBatch>> signals = new LinkedBlockingQueue<>();

    static EventQueue subscribe(EventFeed feed, long fromVersion) {
        return feed.from(fromVersion).subscribeWith(new EventQueue());
    }

    @Override
    public void close() {
        dispose();
    }

    /**
     * Waits for at least one batch, and returns all that have arrived. Throws the feed's failure once none is left.
     */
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
