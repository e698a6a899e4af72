package io.shelby4j.gateway.providers;

import static java.util.Objects.requireNonNull;

import io.shelby4j.protocol.Slot;
import io.shelby4j.sdk.provider.ProviderException;
import io.shelby4j.sdk.provider.ProviderException.Reason;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The outcome of one call to each of several slots, made all at once. */
public record FanOut<T>(Map<Slot, T> answers, Map<Slot, ProviderException> failures) {
    private static final Duration LEAST_PATIENCE = Duration.ofSeconds(5);
    private static final int PATIENCE_FACTOR = 3;

    private record Outcome<T>(
            Slot slot, @Nullable T answer, @Nullable RuntimeException failure) {}

    /**
     * Makes the calls, each on a virtual thread. Once {@code enough} have succeeded the rest get a little longer, and
     * are then cancelled and count as failed. No call is still running when this returns.
     */
    public static <T> FanOut<T> of(Set<Slot> slots, int enough, Function<Slot, T> call) {
        BlockingQueue<Outcome<T>> outcomes = new LinkedBlockingQueue<>();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            slots.forEach(slot -> threads.execute(() -> outcomes.add(attempt(slot, call))));
            try {
                return gather(slots, enough, outcomes);
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
                throw new NetworkException("the request was cancelled");
            } finally {
                threads.shutdownNow();
            }
        }
    }

    private static <T> Outcome<T> attempt(Slot slot, Function<Slot, T> call) {
        try {
            return new Outcome<>(slot, call.apply(slot), null);
        } catch (RuntimeException e) {
            return new Outcome<>(slot, null, e);
        } catch (Error e) {
            return new Outcome<>(slot, null, new IllegalStateException(e));
        }
    }

    private static <T> FanOut<T> gather(Set<Slot> slots, int enough, BlockingQueue<Outcome<T>> outcomes)
            throws InterruptedException {
        FanOut<T> result = new FanOut<>(new HashMap<>(), new HashMap<>());
        long began = System.nanoTime();
        long limitNanos = Long.MAX_VALUE;
        for (int pending = slots.size(); pending > 0; pending--) {
            Outcome<T> outcome = outcomes.poll(limitNanos - (System.nanoTime() - began), TimeUnit.NANOSECONDS);
            if (outcome == null) {
                break;
            }
            result.add(outcome);
            if (outcome.failure() == null && result.answers.size() == enough) {
                long took = System.nanoTime() - began;
                limitNanos = took + Math.max(LEAST_PATIENCE.toNanos(), PATIENCE_FACTOR * took);
            }
        }
        slots.stream()
                .filter(slot -> !result.answers.containsKey(slot))
                .forEach(slot ->
                        result.failures.putIfAbsent(slot, new ProviderException(Reason.UNAVAILABLE, "too slow")));
        return result;
    }

    private void add(Outcome<T> outcome) {
        switch (outcome.failure()) {
            case null -> answers.put(outcome.slot(), requireNonNull(outcome.answer()));
            case ProviderException failure -> failures.put(outcome.slot(), failure);
            case RuntimeException ours -> throw ours;
        }
    }
}
