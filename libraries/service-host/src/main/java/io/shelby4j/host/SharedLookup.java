package io.shelby4j.host;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets concurrent callers that want the same row share one query. It is not a cache: each caller gets the result of a
 * query that started after its call did, and so sees every change that was committed before the call.
 */
public final class SharedLookup<K, V> {
    private final Function<K, Optional<V>> query;
    private final AtomicLong logicalClock = new AtomicLong();
    private final LoadingCache<K, KeyState> states =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build(_ -> new KeyState());

    public SharedLookup(Function<K, Optional<V>> query) {
        this.query = query;
    }

    public Optional<V> find(K key) {
        return states.get(key).find(key, logicalClock.incrementAndGet());
    }

    /** The latest query for one key, shared by the callers that are waiting for that key. */
    private final class KeyState {
        /** This is not a monitor, because threads that wait for a monitor would spin while the query runs. */
        private final ReentrantLock lock = new ReentrantLock();

        private long queryStartedAt;
        private Optional<V> found = Optional.empty();
        private @Nullable DatabaseException failure;

        Optional<V> find(K key, long askedAt) {
            lock.lock();
            try {
                return queryUnlessFresh(key, askedAt);
            } finally {
                lock.unlock();
            }
        }

        private Optional<V> queryUnlessFresh(K key, long askedAt) {
            if (queryStartedAt < askedAt) {
                long now = logicalClock.incrementAndGet();
                try {
                    found = query.apply(key);
                    failure = null;
                } catch (DatabaseException e) {
                    failure = e;
                }
                queryStartedAt = now;
            }
            if (failure != null) {
                throw failure;
            }
            return found;
        }
    }
}
