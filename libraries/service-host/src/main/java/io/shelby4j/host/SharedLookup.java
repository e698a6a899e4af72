package io.shelby4j.host;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets callers who want the same row at the same time share a query. It is no cache: each gets the outcome of a query
 * that began after it asked, and so sees every change that was committed before.
 */
public final class SharedLookup<K, V> {
    private final Function<K, Optional<V>> query;
    private final AtomicLong ticks = new AtomicLong();
    private final LoadingCache<K, Line> lines =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build(_ -> new Line());

    public SharedLookup(Function<K, Optional<V>> query) {
        this.query = query;
    }

    public Optional<V> find(K key) {
        return lines.get(key).join(key, ticks.incrementAndGet());
    }

    /** Those who are waiting for one key. */
    private final class Line {
        /** Not a monitor, whose waiters would spin through the query. */
        private final ReentrantLock turn = new ReentrantLock();

        private long beganAt;
        private Optional<V> found = Optional.empty();
        private @Nullable DatabaseException failure;

        Optional<V> join(K key, long askedAt) {
            turn.lock();
            try {
                return outcome(key, askedAt);
            } finally {
                turn.unlock();
            }
        }

        private Optional<V> outcome(K key, long askedAt) {
            if (beganAt < askedAt) {
                long now = ticks.incrementAndGet();
                try {
                    found = query.apply(key);
                    failure = null;
                } catch (DatabaseException e) {
                    failure = e;
                }
                beganAt = now;
            }
            if (failure != null) {
                throw failure;
            }
            return found;
        }
    }
}
