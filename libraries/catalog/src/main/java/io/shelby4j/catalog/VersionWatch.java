package io.shelby4j.catalog;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/**
 * Lets any number of callers wait for the catalog to reach a ledger version. They share one polling query, which runs
 * only while a caller is waiting.
 */
final class VersionWatch {
    private static final long MAX_PAUSE_MILLIS = 20;

    private record Waiter(long version, MonoSink<Void> sink) {}

    private final Mono<Long> current;
    private final Set<Waiter> waiters = new HashSet<>();
    private volatile long lastRead = -1;
    private boolean polling;
    /** The number of polls since a waiter was added or released. The pause between polls grows with it. */
    private int idlePolls;

    VersionWatch(Mono<Long> query) {
        this.current = query.doOnNext(version -> lastRead = version);
    }

    Mono<Long> current() {
        return current;
    }

    Mono<Void> await(long version, Duration limit) {
        return Mono.defer(() -> lastRead >= version
                ? Mono.empty()
                : Mono.<Void>create(sink -> addWaiter(new Waiter(version, sink)))
                        .timeout(limit, Mono.error(() -> new CatalogBehind(version, lastRead, limit))));
    }

    private void addWaiter(Waiter waiter) {
        boolean first;
        synchronized (this) {
            waiters.add(waiter);
            idlePolls = 0;
            first = !polling;
            polling = true;
        }
        waiter.sink().onCancel(() -> removeWaiter(waiter));
        if (first) {
            poll(current);
        }
    }

    private synchronized void removeWaiter(Waiter waiter) {
        waiters.remove(waiter);
    }

    private void poll(Mono<Long> query) {
        query.subscribe(
                read -> release(waiter -> waiter.version() <= read, MonoSink::success),
                failure -> release(_ -> true, sink -> sink.error(failure)));
    }

    /** Waiters are signalled outside the lock, because signalling one runs its caller's code. */
    private void release(Predicate<Waiter> done, Consumer<MonoSink<Void>> signal) {
        List<Waiter> released;
        boolean more;
        long pauseMillis;
        synchronized (this) {
            released = waiters.stream().filter(done).toList();
            released.forEach(waiters::remove);
            idlePolls = released.isEmpty() ? idlePolls + 1 : 0;
            pauseMillis = Math.min(1 + idlePolls / 4, MAX_PAUSE_MILLIS);
            polling = !waiters.isEmpty();
            more = polling;
        }
        if (more) {
            poll(current.delaySubscription(Duration.ofMillis(pauseMillis)));
        }
        released.forEach(waiter -> signal.accept(waiter.sink()));
    }
}
