package io.shelby4j.chain.aptos;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/** When, and how soon, a request is sent again. */
final class Backoff {
    /**
     * The retry policy for reads. It pauses for about five seconds in total, plus whatever the node's {@code
     * Retry-After} asks for.
     */
    static final Retry READS = retry(7, Backoff::isTransient);

    private static final long FIRST_MILLIS = 50;
    private static final long LONGEST_MILLIS = 2000;

    private Backoff() {}

    /** Whether the error is transient, so that the same request may succeed later. */
    static boolean isTransient(Throwable error) {
        return error instanceof NodeUnreachable
                || (error instanceof NodeRefusal refusal && (refusal.busy() || refusal.status() >= 500));
    }

    /**
     * Returns the pause before a retry. It doubles with each attempt, with jitter so that callers do not all retry at
     * once.
     */
    static Duration pause(long attempt, Throwable error) {
        long ceiling = Math.min(LONGEST_MILLIS, FIRST_MILLIS << Math.min(attempt, 10));
        Duration pause = Duration.ofMillis(ThreadLocalRandom.current().nextLong(ceiling / 2, ceiling));
        return error instanceof NodeRefusal refusal ? pause.plus(refusal.retryAfter()) : pause;
    }

    static Retry retry(int maxRetries, Predicate<Throwable> when) {
        return Retry.from(signals ->
                signals.concatMap(signal -> signal.totalRetries() < maxRetries && when.test(signal.failure())
                        ? Mono.delay(pause(signal.totalRetries(), signal.failure()))
                        : Mono.error(signal.failure())));
    }
}
