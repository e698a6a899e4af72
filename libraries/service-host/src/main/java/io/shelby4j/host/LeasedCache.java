package io.shelby4j.host;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Caches rows that are read on every request and seldom change, without letting any replica use an outdated one.
 *
 * <p>A row is kept only for a short lease, which runs from before its query started. Whoever changes such a row calls
 * {@link #awaitExpiry} before reporting success, so by then every copy of the old row has expired. No message has to
 * reach the other replicas, and their clocks need not agree. The absence of a row is never cached.
 */
public final class LeasedCache<K, V> {
    /** All replicas must use the same lease, so it is not a setting. */
    private static final Duration LEASE = Duration.ofMillis(50);

    private final Function<K, Optional<V>> query;
    private final LongSupplier nanos;
    private final LoadingCache<K, Entry> entries =
            Caffeine.newBuilder().maximumSize(10_000).executor(Runnable::run).build(_ -> new Entry());

    private record Answer<V>(
            long askedNanos, Optional<V> row, @Nullable DatabaseException failure) {
        /** An answer that was asked for after the caller arrived is as good as the caller's own. */
        boolean serves(long arrivalNanos) {
            return arrivalNanos - askedNanos < (row.isPresent() ? LEASE.toNanos() : 0);
        }
    }

    public LeasedCache(Function<K, Optional<V>> query) {
        this(query, System::nanoTime);
    }

    LeasedCache(Function<K, Optional<V>> query, LongSupplier nanos) {
        this.query = query;
        this.nanos = nanos;
    }

    public Optional<V> find(K key) {
        Answer<V> answer = entries.get(key).answer(key, nanos.getAsLong());
        if (answer.failure() != null) {
            throw answer.failure();
        }
        return answer.row();
    }

    /** Returns once no replica can use a row from before this call. Call it after the change has been committed. */
    public static void awaitExpiry() {
        long end = System.nanoTime() + LEASE.toNanos() * 101 / 100; // Another machine's clock may run a little slower.
        while (end - System.nanoTime() > 0) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }

    /** Callers that wait for the same row share one query. */
    private final class Entry {
        /** This is not a monitor, because threads that wait for a monitor would spin while the query runs. */
        private final ReentrantLock lock = new ReentrantLock();

        private volatile @Nullable Answer<V> latest;

        Answer<V> answer(K key, long arrivalNanos) {
            Answer<V> known = latest;
            if (known != null && known.serves(arrivalNanos)) {
                return known;
            }
            lock.lock();
            try {
                known = latest;
                Answer<V> answer = known != null && known.serves(arrivalNanos) ? known : ask(key);
                latest = answer;
                return answer;
            } finally {
                lock.unlock();
            }
        }

        private Answer<V> ask(K key) {
            long now = nanos.getAsLong();
            try {
                return new Answer<>(now, query.apply(key), null);
            } catch (DatabaseException e) {
                return new Answer<>(now, Optional.empty(), e);
            }
        }
    }
}
