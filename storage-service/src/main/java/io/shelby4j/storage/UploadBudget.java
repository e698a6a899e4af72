package io.shelby4j.storage;

import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import reactor.core.publisher.Mono;

/**
 * Bounds the bodies that are being gathered, in bytes and in time. Anyone who registers a blob may write, and could
 * otherwise hold all of the direct memory, which reads need too.
 */
final class UploadBudget {
    private final long maxBytes;
    private final Duration patience;
    private final AtomicLong heldBytes = new AtomicLong();

    UploadBudget(long maxBytes, Duration patience) {
        this.maxBytes = maxBytes;
        this.patience = patience;
    }

    /** Counts these bytes as held until the work ends, however it does. */
    <T> Mono<T> holding(int bytes, Mono<T> work) {
        return Mono.using(
                () -> heldBytes.addAndGet(bytes),
                held -> held > maxBytes
                        ? Mono.error(new ProviderException(
                                Reason.UNAVAILABLE,
                                "at most " + (maxBytes >> 20) + " MiB of chunks may be arriving at once"))
                        : work,
                _ -> heldBytes.addAndGet(-bytes));
    }

    Mono<Void> inTime(Mono<Void> arrival) {
        return arrival.timeout(
                patience,
                Mono.error(() ->
                        new IllegalArgumentException("a body must arrive within " + patience.toSeconds() + " s")));
    }
}
