package io.shelby4j.host;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Runs blocking tasks on a limited number of virtual threads. Unlike with {@code Gatherers.mapConcurrent}, one slow task
 * does not keep later tasks from starting, and an interrupt is passed on to the tasks.
 */
public final class Parallel {
    private Parallel() {}

    /**
     * Starts the tasks in order, waits for all of them, and returns their results in the same order. If any failed, it
     * throws the failure of the first of those.
     */
    public static <T, R> List<R> map(Collection<T> items, int maxConcurrency, Function<T, R> task) {
        List<Callable<R>> calls =
                items.stream().<Callable<R>>map(item -> () -> task.apply(item)).toList();
        try (ExecutorService threads =
                Executors.newFixedThreadPool(maxConcurrency, Thread.ofVirtual().factory())) {
            List<R> results = new ArrayList<>();
            for (Future<R> result : threads.invokeAll(calls)) {
                if (result.state() == Future.State.FAILED) {
                    switch (result.exceptionNow()) {
                        case RuntimeException failure -> throw failure;
                        case Error error -> throw error;
                        case Throwable checked -> throw new IllegalStateException(checked);
                    }
                }
                results.add(result.resultNow());
            }
            return results;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for parallel tasks", e);
        }
    }

    /** Like {@link #map}, for tasks that have no result. */
    public static <T> void forEach(Collection<T> items, int maxConcurrency, Consumer<T> task) {
        map(items, maxConcurrency, item -> {
            task.accept(item);
            return true;
        });
    }
}
