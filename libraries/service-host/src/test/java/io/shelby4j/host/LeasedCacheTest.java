package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LeasedCacheTest {
    private final AtomicLong nanos = new AtomicLong();
    private final AtomicLong row = new AtomicLong();

    @Test
    void aLeaseRunsFromBeforeTheQuery() {
        LeasedCache<String, Long> cache = new LeasedCache<>(
                _ -> {
                    nanos.addAndGet(30_000_000);
                    return Optional.of(row.incrementAndGet());
                },
                nanos::get);
        assertThat(cache.find("key")).contains(1L);

        nanos.set(49_999_999);
        assertThat(cache.find("key")).contains(1L);

        nanos.set(50_000_000);
        assertThat(cache.find("key")).contains(2L);
    }

    @Test
    void aNewRowIsFoundAtOnce() {
        LeasedCache<String, Long> cache =
                new LeasedCache<>(_ -> Optional.of(row.get()).filter(value -> value > 0), nanos::get);
        assertThat(cache.find("key")).isEmpty();
        row.set(1);
        assertThat(cache.find("key")).contains(1L);
    }

    @Test
    void noReplicaHasTheOldRowOnceTheWriterHasWaited() {
        List<LeasedCache<String, Long>> replicas = Stream.generate(
                        () -> new LeasedCache<String, Long>(_ -> Optional.of(row.get())))
                .limit(2)
                .toList();
        for (long value = 1; value <= 3; value++) {
            replicas.forEach(replica -> replica.find("key"));
            row.set(value);
            LeasedCache.awaitExpiry();
            assertThat(replicas)
                    .map(replica -> replica.find("key").orElseThrow())
                    .containsOnly(value);
        }
    }
}
