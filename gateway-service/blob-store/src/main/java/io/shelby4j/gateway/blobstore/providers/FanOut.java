package io.shelby4j.gateway.blobstore.providers;

import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.blobstore.hedging.StragglerTimeout;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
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

    private record Outcome<T>(
            Slot slot, @Nullable T answer, @Nullable RuntimeException failure) {}

    /**
     * Makes the calls, each on a virtual thread. Once {@code enough} have succeeded, each remaining call gets the time that
     * its provider's timeout allows, and is then cancelled and counted as failed. No call is still running when this returns.
     */
    public static <T> FanOut<T> of(
            Set<Slot> slots, int enough, Function<Slot, StragglerTimeout> stragglerTimeout, Function<Slot, T> call) {
        BlockingQueue<Outcome<T>> outcomes = new LinkedBlockingQueue<>();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            slots.forEach(slot -> threads.execute(() -> outcomes.add(attempt(slot, call))));
            try {
                return gather(slots, enough, stragglerTimeout, outcomes);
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

    private static <T> FanOut<T> gather(
            Set<Slot> slots,
            int enough,
            Function<Slot, StragglerTimeout> stragglerTimeout,
            BlockingQueue<Outcome<T>> outcomes)
            throws InterruptedException {
        FanOut<T> result = new FanOut<>(new HashMap<>(), new HashMap<>());
        Set<Slot> pending = new HashSet<>(slots);
        long began = System.nanoTime();
        while (!pending.isEmpty() && result.answers.size() < enough) {
            pending.remove(result.add(outcomes.take()));
        }
        long quorumAt = System.nanoTime();
        long took = quorumAt - began;
        result.answers.keySet().forEach(slot -> stragglerTimeout.apply(slot).record(took, 0));
        Map<Slot, Long> allowed = new HashMap<>();
        pending.forEach(slot -> allowed.put(slot, stragglerTimeout.apply(slot).allowNanos(took)));
        while (!allowed.isEmpty()) {
            Outcome<T> outcome = outcomes.poll(
                    quorumAt + Collections.max(allowed.values()) - System.nanoTime(), TimeUnit.NANOSECONDS);
            for (Slot slot : outcome == null ? List.copyOf(allowed.keySet()) : List.of(result.add(outcome))) {
                allowed.remove(slot);
                stragglerTimeout.apply(slot).record(took, System.nanoTime() - quorumAt);
                if (outcome == null) {
                    result.failures.put(slot, new ProviderException(Reason.UNAVAILABLE, "too slow"));
                }
            }
        }
        return result;
    }

    private Slot add(Outcome<T> outcome) {
        switch (outcome.failure()) {
            case null -> answers.put(outcome.slot(), requireNonNull(outcome.answer()));
            case ProviderException failure -> failures.put(outcome.slot(), failure);
            case RuntimeException ours -> throw ours;
        }
        return outcome.slot();
    }
}
