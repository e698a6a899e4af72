package io.shelby4j.catalog;

import java.time.Duration;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Lets any number of callers wait for the checkpoint. One query serves them all, and none runs while none waits. */
final class VersionWatch {
    private static final Duration SHORTEST_PAUSE = Duration.ofMillis(1);
    private static final Duration LONGEST_PAUSE = Duration.ofMillis(20);

    private final Mono<Long> current;
    private final Flux<Long> readings;
    private volatile long lastRead = -1;
    /** The polls since the checkpoint moved: a catalog that stands still is asked less and less often. */
    private volatile int idlePolls;

    VersionWatch(Mono<Long> query) {
        this.current = query.doOnNext(version -> lastRead = version);
        this.readings = Mono.defer(this::poll).repeat().share();
    }

    Mono<Long> current() {
        return current;
    }

    Mono<Void> await(long version, Duration limit) {
        return Mono.defer(() -> {
            if (lastRead >= version) {
                return Mono.empty();
            }
            idlePolls = 0;
            return readings.any(read -> read >= version)
                    .timeout(limit, Mono.error(() -> new CatalogBehind(version, lastRead, limit)))
                    .then();
        });
    }

    private Mono<Long> poll() {
        long before = lastRead;
        int idle = idlePolls;
        Duration pause = SHORTEST_PAUSE.multipliedBy(Math.min(1 + idle / 4, LONGEST_PAUSE.toMillis()));
        // The last waiter's leaving cancels this. The query itself runs on, so that its connection goes back clean.
        Mono<Long> query = current.doOnNext(read -> idlePolls = read == before ? idle + 1 : 1)
                .cache();
        return idle == 0 ? query : query.delaySubscription(pause);
    }
}
