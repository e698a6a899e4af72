package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ParallelTest {
    @Test
    void slowTaskHoldsUpNoOtherAndResultsKeepTheirOrder() {
        CompletableFuture<Void> lastStarted = new CompletableFuture<>();
        Set<Thread> threads = ConcurrentHashMap.newKeySet();

        List<Integer> results = Parallel.map(List.of(1, 2, 3, 4, 5), 2, number -> {
            threads.add(Thread.currentThread());
            if (number == 1) {
                lastStarted.join();
            } else if (number == 5) {
                lastStarted.complete(null);
            }
            return number * 10;
        });

        assertThat(results).containsExactly(10, 20, 30, 40, 50);
        assertThat(threads).hasSize(2);
    }

    @Test
    void failureIsThrownUnwrappedAfterTheOtherTasksHaveRun() {
        RuntimeException failure = new IllegalArgumentException("one");
        Set<Integer> finished = ConcurrentHashMap.newKeySet();

        assertThatThrownBy(() -> Parallel.forEach(List.of(1, 2, 3), 1, number -> {
                    if (number == 1) {
                        throw failure;
                    }
                    finished.add(number);
                }))
                .isSameAs(failure);

        assertThat(finished).containsOnly(2, 3);
    }
}
