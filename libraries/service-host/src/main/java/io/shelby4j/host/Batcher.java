package io.shelby4j.host;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/**
 * Lets concurrent callers share one piece of work, as a database's group commit does. A caller that finds nobody at work
 * starts at once, so batches form only under load and cost no waiting of their own. There is no background thread: the
 * first caller in the queue does the work for all of them.
 */
public final class Batcher<K, T> {
    private final int maxItems;
    private final BiConsumer<K, List<T>> work;

    /** A key has a queue while a batch for it is running. The batch's own items stay at the front. Guarded by this object. */
    private final Map<K, Deque<Waiter<T>>> queues = new HashMap<>();

    /** @param turn completes with true if this caller is to run the next batch, or with false once its item has been done */
    private record Waiter<T>(T item, CompletableFuture<Boolean> turn) {}

    /** @param work is given items that have the same key, and records their outcomes in them */
    public Batcher(int maxItems, BiConsumer<K, List<T>> work) {
        this.maxItems = maxItems;
        this.work = work;
    }

    /** Returns once the item has been part of a batch. Anything that the work throws reaches only the caller that ran it. */
    public void submit(K key, T item) {
        Waiter<T> waiter = new Waiter<>(item, new CompletableFuture<>());
        if (enqueue(key, waiter) || waiter.turn().join()) {
            List<T> batch = front(key);
            try {
                work.accept(key, batch);
            } finally {
                finish(key, batch.size());
            }
        }
    }

    private synchronized boolean enqueue(K key, Waiter<T> waiter) {
        Deque<Waiter<T>> queue = queues.computeIfAbsent(key, _ -> new ArrayDeque<>());
        queue.add(waiter);
        return queue.size() == 1;
    }

    private synchronized List<T> front(K key) {
        return requireNonNull(queues.get(key)).stream()
                .limit(maxItems)
                .map(Waiter::item)
                .toList();
    }

    private synchronized void finish(K key, int count) {
        Deque<Waiter<T>> queue = requireNonNull(queues.get(key));
        for (int i = 0; i < count; i++) {
            queue.remove().turn().complete(false);
        }
        if (queue.isEmpty()) {
            queues.remove(key);
        } else {
            queue.getFirst().turn().complete(true);
        }
    }
}
