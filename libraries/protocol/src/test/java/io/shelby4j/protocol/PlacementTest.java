package io.shelby4j.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.protocol.Placement.Candidate;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlacementTest {
    @Test
    void sixteenSlotsLieEvenlyOverFiveDomains() {
        List<Candidate> chosen = Placement.choose(candidates(40, i -> "zone-" + i / 8, _ -> 0));

        assertThat(chosen).doesNotHaveDuplicates();
        assertThat(chosen.stream()
                        .collect(Collectors.groupingBy(Candidate::failureDomain, Collectors.counting()))
                        .values())
                .containsExactlyInAnyOrder(4L, 3L, 3L, 3L, 3L);
    }

    @Test
    void thoseWithFewestSlotsGoFirst() {
        assertThat(Placement.choose(candidates(20, _ -> "one", i -> 20 - i)))
                .allMatch(chosen -> chosen.slotsHeld() <= 16);
    }

    private static List<Candidate> candidates(int count, IntFunction<String> domain, IntUnaryOperator slots) {
        return IntStream.range(0, count)
                .mapToObj(i -> new Candidate(Address.of("0x" + i), domain.apply(i), slots.applyAsInt(i)))
                .toList();
    }
}
