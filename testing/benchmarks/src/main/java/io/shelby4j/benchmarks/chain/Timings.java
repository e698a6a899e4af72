package io.shelby4j.benchmarks.chain;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Durations, kept for their percentiles. */
final class Timings {
    private final Queue<Long> nanos = new ConcurrentLinkedQueue<>();

    void addSince(long startNanos) {
        nanos.add(System.nanoTime() - startNanos);
    }

    void time(Runnable work) {
        long start = System.nanoTime();
        work.run();
        addSince(start);
    }

    int count() {
        return nanos.size();
    }

    double millisAt(int percentile) {
        return nanos.stream()
                        .sorted()
                        .skip((long) count() * percentile / 100)
                        .findFirst()
                        .orElseThrow()
                / 1e6;
    }
}
