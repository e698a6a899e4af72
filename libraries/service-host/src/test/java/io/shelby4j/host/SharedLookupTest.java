package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SharedLookupTest {
    @Test
    void callersShareQueriesButNeverGetAStaleRow() {
        AtomicLong row = new AtomicLong();
        AtomicLong queries = new AtomicLong();
        SharedLookup<String, Long> lookup = new SharedLookup<>(_ -> {
            queries.incrementAndGet();
            long seen = row.get();
            LockSupport.parkNanos(100_000); // A query takes a while.
            return Optional.of(seen);
        });
        List<CompletableFuture<Long>> callers = IntStream.range(0, 16)
                .mapToObj(_ -> CompletableFuture.supplyAsync(
                        () -> IntStream.range(0, 500)
                                .filter(_ -> row.incrementAndGet()
                                        > lookup.find("key").orElseThrow())
                                .count(),
                        Thread::startVirtualThread))
                .toList();
        assertThat(callers).map(CompletableFuture::join).as("stale answers").containsOnly(0L);
        assertThat(queries.get()).isLessThan(16 * 500);
    }
}
