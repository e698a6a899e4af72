package io.shelby4j.gateway.blobstore.transfer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReadWindowTest {
    private static final int MIB = 1 << 20;
    private static final long MILLISECOND = 1_000_000;

    private final HeapBudget heap = budget(256);
    private long now = Long.MAX_VALUE - 100 * MILLISECOND;

    @Test
    void aDistantStreamGrowsItsWindowWithinThreeRoundTrips() {
        ReadWindow window = window(heap, 50);
        List<Integer> sizes = new ArrayList<>();
        for (int trip = 0; trip < 4; trip++) {
            now += 50 * MILLISECOND;
            int arrived = trip == 0 ? ReadWindow.MIN_PIECES : sizes.getLast();
            IntStream.range(0, arrived).forEach(_ -> window.consumed());
            sizes.add(window.size());
        }

        assertThat(sizes).containsExactly(8, 16, 28, ReadWindow.MAX_PIECES);
    }

    @Test
    void aSlowClientOrANearbyProviderKeepsTheWindowSmall() {
        ReadWindow slowClient = window(heap, 50);
        ReadWindow nearby = window(heap, 1);
        for (int piece = 0; piece < 1000; piece++) {
            now += 2 * MILLISECOND;
            nearby.answered(40 * MILLISECOND); // Time spent in a queue is not distance.
            nearby.consumed();
            if (piece % 100 == 99) {
                slowClient.consumed();
            }
        }

        assertThat(slowClient.size()).isEqualTo(ReadWindow.MIN_PIECES + 1);
        assertThat(nearby.size()).isEqualTo(ReadWindow.MIN_PIECES + 1);
    }

    @Test
    void aWindowTakesAtMostHalfOfTheBudgetAndReturnsItAll() {
        HeapBudget small = budget(20);
        ReadWindow window = window(small, 50);
        IntStream.range(0, 100).forEach(_ -> window.consumed());

        int pieces = 0;
        for (; window.reserve(); pieces++) {
            window.addOutstanding(1);
        }
        assertThat(pieces).isEqualTo(ReadWindow.MIN_PIECES + 10);
        small.take(10 * MIB).close();
        assertThatThrownBy(() -> small.take(11 * MIB)).isInstanceOf(NetworkException.class);

        window.addOutstanding(-pieces);
        small.take(20 * MIB).close();
    }

    private ReadWindow window(HeapBudget budget, long roundTripMillis) {
        ReadWindow window = new ReadWindow(budget, () -> now);
        window.answered(roundTripMillis * MILLISECOND);
        return window;
    }

    private static HeapBudget budget(int mebibytes) {
        return new HeapBudget((long) mebibytes * MIB, Duration.ZERO, Duration.ofSeconds(2));
    }
}
