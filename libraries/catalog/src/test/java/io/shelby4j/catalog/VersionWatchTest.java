package io.shelby4j.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

class VersionWatchTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private final AtomicLong queries = new AtomicLong();

    /** Each caller arrives just as the previous one leaves, which is when the shared polling could stop too early. */
    @Test
    void noWaiterIsLostWhileOthersComeAndGo() {
        VersionWatch watch =
                new VersionWatch(Mono.fromSupplier(queries::incrementAndGet).subscribeOn(Schedulers.parallel()));

        long woken = IntStream.range(0, 3000)
                .parallel()
                .filter(_ -> {
                    long wanted = queries.get() + 1;
                    watch.await(wanted, TIMEOUT).block();
                    return queries.get() >= wanted;
                })
                .count();

        assertThat(woken).isEqualTo(3000);
    }

    @Test
    void aThousandWaitersShareOneQueryAndAReachedVersionNeedsNone() {
        Sinks.One<Long> answer = Sinks.one();
        VersionWatch watch = new VersionWatch(answer.asMono().doOnSubscribe(_ -> queries.incrementAndGet()));
        Future<Void> all = Flux.range(0, 1000)
                .flatMap(version -> watch.await(version, TIMEOUT), 1000)
                .then()
                .toFuture();
        assertThat(all).isNotDone();

        answer.emitValue(999L, Sinks.EmitFailureHandler.FAIL_FAST);
        watch.await(5, TIMEOUT).block();

        assertThat(all).succeedsWithin(TIMEOUT);
        assertThat(queries).hasValue(1);
    }

    @Test
    void aFailedQueryFailsItsWaitersAndNotLaterOnes() {
        VersionWatch watch = new VersionWatch(Mono.defer(
                () -> queries.incrementAndGet() == 1 ? Mono.error(new IllegalStateException("down")) : Mono.just(7L)));

        assertThatThrownBy(() -> watch.await(7, TIMEOUT).block()).hasMessage("down");
        watch.await(7, TIMEOUT).block();
        assertThat(queries).hasValue(2);
    }
}
