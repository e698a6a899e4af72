package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SpareArraysTest {
    private static final int LENGTH = 300_001;

    @Test
    void anArrayIsLentOnceAndOnlyForItsOwnLength() {
        byte[] spare = new byte[LENGTH];
        SpareArrays.giveBack(spare);

        assertThat(SpareArrays.take(LENGTH - 1)).hasSize(LENGTH - 1);
        assertThat(SpareArrays.take(LENGTH)).isSameAs(spare);
        assertThat(SpareArrays.take(LENGTH)).isNotSameAs(spare);
    }

    @Test
    void theOldestIsLetGo() {
        byte[] oldest = new byte[LENGTH];
        SpareArrays.giveBack(oldest);
        IntStream.rangeClosed(1, 64).forEach(more -> SpareArrays.giveBack(new byte[LENGTH + more]));

        assertThat(SpareArrays.take(LENGTH)).isNotSameAs(oldest);
    }
}
