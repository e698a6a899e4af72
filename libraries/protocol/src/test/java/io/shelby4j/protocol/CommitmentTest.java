package io.shelby4j.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CommitmentTest {
    private final List<List<Hash>> chunkRoots = List.of(roots(0), roots(1), roots(2));

    @Test
    void aSlotsChunksAndPathsLeadToTheBlobRoot() {
        Commitment commitment = Commitment.of(chunkRoots);

        for (Slot slot : Slot.all()) {
            List<Hash> chunksetRoots = IntStream.range(0, chunkRoots.size())
                    .mapToObj(chunkset -> Merkle.climb(
                            chunkRoots.get(chunkset).get(slot.index()),
                            slot.index(),
                            Slot.COUNT,
                            commitment.chunkPath(chunkset, slot)))
                    .toList();

            assertThat(chunksetRoots).isEqualTo(commitment.chunksetRoots());
            assertThat(Merkle.root(chunksetRoots)).isEqualTo(commitment.root());
        }
    }

    @Test
    void aBlobWithoutWholeChunksetsIsRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> Commitment.of(List.of()));
        assertThatIllegalArgumentException().isThrownBy(() -> Commitment.of(List.of(roots(0).subList(0, 10))));
    }

    private static List<Hash> roots(int chunkset) {
        return Slot.all().stream()
                .map(slot -> Hash.fromHex("%032x%032x".formatted(chunkset, slot.index())))
                .toList();
    }
}
