package io.shelby4j.gateway.blobstore.providers;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadFullException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.shelby4j.host.ThrottledLog;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * A circuit breaker and a bulkhead around one kind of call to one provider.
 *
 * <p>An open breaker is only advice: callers use other providers when they can, but a call that is made anyway goes
 * through. Data must not become unreadable merely because its last holders failed for a minute.
 */
final class CallGuard {
    private static final Logger log = LoggerFactory.getLogger(CallGuard.class);

    private static final CircuitBreakerConfig BREAKER = CircuitBreakerConfig.custom()
            .slidingWindowSize(10)
            .minimumNumberOfCalls(4)
            .failureRateThreshold(60)
            .permittedNumberOfCallsInHalfOpenState(2)
            .waitDurationInOpenState(Duration.ofSeconds(3))
            .automaticTransitionFromOpenToHalfOpenEnabled(true)
            .ignoreException(error -> !countsAgainstProvider(error))
            .build();

    private final CircuitBreaker breaker;
    private final Bulkhead bulkhead;

    /** A provider whose disk has failed gets every call wrong, so the log has only a summary each minute. */
    private final ThrottledLog wrongAnswers = new ThrottledLog(log, Level.WARN);

    CallGuard(String name, Bulkhead bulkhead) {
        this.breaker = CircuitBreaker.of(name, BREAKER);
        this.bulkhead = bulkhead;
        breaker.getEventPublisher().onStateTransition(event -> {
            switch (event.getStateTransition()) {
                case CLOSED_TO_OPEN -> log.warn("Avoiding {}: most are failing", name);
                case HALF_OPEN_TO_CLOSED -> log.info("Resuming {}", name);
                default -> {}
            }
        });
    }

    /**
     * A prompt "missing" or "full" answer does not predict how the next call will go, and neither does a cancelled
     * call.
     */
    private static boolean countsAgainstProvider(Throwable error) {
        return error instanceof ProviderException failure
                && (failure.reason() == Reason.UNAVAILABLE || failure.reason() == Reason.WRONG_ANSWER);
    }

    boolean isOpen() {
        return breaker.getState() == CircuitBreaker.State.OPEN;
    }

    /** Counts the outcome towards the breaker. */
    <T> T call(Supplier<T> call) {
        boolean counted = breaker.tryAcquirePermission();
        long began = System.nanoTime();
        try {
            T result = call.get();
            if (counted) {
                breaker.onSuccess(System.nanoTime() - began, TimeUnit.NANOSECONDS);
            }
            return result;
        } catch (RuntimeException e) {
            if (counted) {
                breaker.onError(System.nanoTime() - began, TimeUnit.NANOSECONDS, e);
            }
            if (e instanceof ProviderException failure && failure.reason() == Reason.WRONG_ANSWER) {
                wrongAnswers.log("In {}: {}", breaker.getName(), e.getMessage());
            }
            throw e;
        }
    }

    /** Waits for a place in the bulkhead. */
    <T> T limited(Supplier<T> call) {
        try {
            return bulkhead.executeSupplier(call);
        } catch (BulkheadFullException _) {
            throw new ProviderException(Reason.UNAVAILABLE, "too many calls are waiting for it");
        }
    }
}
