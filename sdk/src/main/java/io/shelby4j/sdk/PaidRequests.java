package io.shelby4j.sdk;

import static java.util.Objects.requireNonNull;

import io.shelby4j.payments.Payer;
import io.shelby4j.payments.Payment;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;

/** Runs the SDK's blocking HTTP requests through {@link Payer}, whose API is reactive. */
final class PaidRequests {
    /** A request that includes the given payment headers. */
    interface Request<T> {
        T send(Map<String, String> headers) throws IOException;
    }

    private PaidRequests() {}

    /** Sends the request on the calling thread, and repeats it after each refusal that a voucher can resolve. */
    static <T> T send(Payer.Purchase purchase, Request<T> request) throws IOException {
        try {
            return requireNonNull(purchase.send(
                            header -> Mono.fromCallable(() -> request.send(Map.of(Payment.HEADER, header))))
                    .block());
        } catch (RuntimeException e) {
            if (Exceptions.unwrap(e) instanceof IOException failure) {
                throw failure;
            }
            throw e;
        }
    }

    /** Sends a voucher for what the payer owes, if anything. It gives up silently on a failure or after the timeout. */
    static void trySettle(Payer payer, Duration timeout, Request<?> request) {
        payer.settle(header -> ReactiveShelby.call(() -> request.send(Map.of(Payment.HEADER, header))))
                .timeout(timeout)
                .onErrorComplete()
                .block();
    }
}
