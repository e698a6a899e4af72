package io.shelby4j.storage;

import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import reactor.core.publisher.Mono;

/**
 * Limits the total size of the request bodies that are being received, and the time that each may take. Anyone who
 * registers a blob may write, and could otherwise use up the direct memory that reads also need.
 */
final class UploadBudget {
    private final long maxBytes;
    private final Duration timeout;
    private final AtomicLong reservedBytes = new AtomicLong();

    UploadBudget(long maxBytes, Duration timeout) {
        this.maxBytes = maxBytes;
        this.timeout = timeout;
    }

    /** Reserves the bytes until the work completes, fails or is cancelled. */
    <T> Mono<T> reserving(int bytes, Mono<T> work) {
        return Mono.using(
                () -> reservedBytes.addAndGet(bytes),
                reserved -> reserved > maxBytes
                        ? Mono.error(new ProviderException(
                                Reason.UNAVAILABLE,
                                "at most " + (maxBytes >> 20) + " MiB of chunks may be arriving at once"))
                        : work,
                _ -> reservedBytes.addAndGet(-bytes));
    }

    Mono<Void> withTimeout(Mono<Void> arrival) {
        return arrival.timeout(
                timeout,
                Mono.error(
                        () -> new IllegalArgumentException("a body must arrive within " + timeout.toSeconds() + " s")));
    }
}
