package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArrayPoolTest {
    private static final int LENGTH = 300_001;

    @Test
    void returnedArrayIsReusedOnceAndOnlyForItsOwnLength() {
        byte[] spare = new byte[LENGTH];
        ArrayPool.giveBack(spare);

        assertThat(ArrayPool.take(LENGTH - 1)).hasSize(LENGTH - 1);
        assertThat(ArrayPool.take(LENGTH)).isSameAs(spare);
        assertThat(ArrayPool.take(LENGTH)).isNotSameAs(spare);
    }

    @Test
    void fullPoolDropsItsOldestArray() {
        byte[] oldest = new byte[LENGTH];
        ArrayPool.giveBack(oldest);
        IntStream.rangeClosed(1, 64).forEach(more -> ArrayPool.giveBack(new byte[LENGTH + more]));

        assertThat(ArrayPool.take(LENGTH)).isNotSameAs(oldest);
    }
}
