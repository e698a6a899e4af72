package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class BatcherTest {
    private final List<List<Integer>> batches = new CopyOnWriteArrayList<>();

    @Test
    void callersThatArriveDuringABatchShareTheNextOnes() throws Exception {
        CompletableFuture<Void> slow = new CompletableFuture<>();
        Batcher<String, Integer> batcher = new Batcher<>(3, (_, items) -> {
            if (items.contains(0)) {
                slow.join();
            }
            batches.add(items);
        });
        List<Thread> callers = new ArrayList<>();
        for (int item : List.of(0, 1, 2, 3, 4)) {
            callers.add(Thread.ofPlatform().start(() -> batcher.submit("busy", item)));
            while (callers.getLast().getState() != Thread.State.WAITING) {
                Thread.onSpinWait();
            }
        }
        batcher.submit("other", 9);

        slow.complete(null);
        for (Thread caller : callers) {
            caller.join();
        }

        assertThat(batches).containsExactly(List.of(9), List.of(0), List.of(1, 2, 3), List.of(4));
    }

    @Test
    void aFailedBatchDoesNotBlockTheNext() {
        Batcher<String, Integer> batcher = new Batcher<>(3, (_, items) -> batches.add(List.of(1 / items.getFirst())));
        assertThatThrownBy(() -> batcher.submit("key", 0)).isInstanceOf(ArithmeticException.class);
        batcher.submit("key", 1);
        assertThat(batches).containsExactly(List.of(1));
    }
}
