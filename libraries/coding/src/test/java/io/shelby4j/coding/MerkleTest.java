package io.shelby4j.coding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class MerkleTest {
    @Property
    void eachLeafClimbsToTheRootFromItsOwnPlaceOnly(@ForAll @IntRange(min = 1, max = 35) int count) {
        List<Hash> leaves = leaves(count);
        Hash root = Merkle.root(leaves);
        List<List<Hash>> paths = Merkle.paths(leaves);

        for (int index = 0; index < count; index++) {
            List<Hash> path = paths.get(index);
            assertThat(path).hasSize(Merkle.depth(count)).isEqualTo(Merkle.path(leaves, index));
            for (int claimed = 0; claimed < count; claimed++) {
                assertThat(Merkle.climb(leaves.get(index), claimed, count, path).equals(root))
                        .isEqualTo(claimed == index);
            }
        }
    }

    @Property
    void aChangedSiblingLeadsElsewhere(@ForAll @IntRange(max = 3) int height) {
        List<Hash> leaves = leaves(9);
        List<Hash> path = new ArrayList<>(Merkle.path(leaves, 8));

        path.set(height, leaves.getFirst());

        assertThat(Merkle.climb(leaves.get(8), 8, 9, path)).isNotEqualTo(Merkle.root(leaves));
    }

    @Property
    void aChunksRootIsTheRootOfItsSamples(@ForAll @IntRange(min = 1, max = 64) int blocks)
            throws NoSuchAlgorithmException {
        MemorySegment chunk = Chunksets.noise(blocks * Merkle.BLOCK_BYTES, blocks);
        MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
        List<Hash> samples = new ArrayList<>();
        for (int offset = 0; offset < chunk.byteSize(); offset += 1024) {
            sha256.update(chunk.asSlice(offset, 1024).asByteBuffer());
            samples.add(Hash.of(sha256.digest()));
        }

        assertThat(Merkle.chunkRoot(chunk)).isEqualTo(Merkle.root(samples));
        assertThat(Merkle.blockHashes(chunk)).hasSize(blocks).startsWith(Merkle.root(samples.subList(0, 16)));
    }

    @Example
    void anInnerNodeDoesNotPassForALeaf() {
        List<Hash> leaves = leaves(4);
        Hash inner = Merkle.root(leaves.subList(0, 2));
        List<Hash> shortPath = Merkle.path(leaves, 0).subList(1, 2);

        assertThatIllegalArgumentException().isThrownBy(() -> Merkle.climb(inner, 0, 4, shortPath));
    }

    @Example
    void aFillerDoesNotPassForALeaf() {
        List<Hash> leaves = leaves(3);
        List<Hash> path = List.of(leaves.get(2), Merkle.root(leaves.subList(0, 2)));

        assertThatIllegalArgumentException().isThrownBy(() -> Merkle.climb(Hash.FILLER, 3, 3, path));
        assertThatIllegalArgumentException().isThrownBy(() -> Merkle.climb(Hash.FILLER, -1, 3, path));
    }

    @Example
    void anEmptyTreeIsRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> Merkle.root(List.of()));
    }

    private static List<Hash> leaves(int count) {
        ByteBuffer bytes = Chunksets.noise(count * Hash.BYTES, count).asByteBuffer();
        return Stream.generate(() -> Hash.read(bytes)).limit(count).toList();
    }
}
