package io.shelby4j.coding;

import static io.shelby4j.coding.Merkle.BLOCK_BYTES;
import static io.shelby4j.coding.Merkle.SAMPLE_BYTES;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.ByteArrayOutputStream;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class RangeProofTest {
    private static final int MIB = 1 << 20;

    @Property(tries = 200, seed = "1")
    void aProofLeadsToTheRootUnlessTamperedWith(@ForAll @IntRange(min = 1, max = 64) int blocks, @ForAll long seed) {
        Random random = new Random(seed);
        int chunkBytes = blocks * BLOCK_BYTES;
        MemorySegment chunk = Chunksets.noise(chunkBytes, seed);
        List<ByteRange> ranges = RangeProof.toSamples(Stream.generate(() -> Chunksets.range(chunkBytes, random))
                .limit(1 + random.nextInt(8))
                .toList());
        Hash root = Merkle.chunkRoot(chunk);
        List<Hash> proof = prove(chunk, ranges, new ArrayList<>());
        byte[] bytes = join(chunk, ranges);
        MemorySegment answer = MemorySegment.ofArray(bytes);

        assertThat(proof).hasSize(RangeProof.hashCount(chunkBytes, ranges));
        assertThat(RangeProof.chunkRoot(chunkBytes, ranges, answer, proof)).isEqualTo(root);

        if (!proof.isEmpty()) {
            List<Hash> forged = new ArrayList<>(proof);
            forged.set(random.nextInt(proof.size()), root);
            assertThat(RangeProof.chunkRoot(chunkBytes, ranges, answer, forged)).isNotEqualTo(root);
        }
        bytes[random.nextInt(bytes.length)] ^= 1;
        assertThat(RangeProof.chunkRoot(chunkBytes, ranges, answer, proof)).isNotEqualTo(root);
    }

    @Example
    void aProofHoldsOnlyAtItsOwnPlace() {
        MemorySegment chunk = Chunksets.noise(MIB, 1);
        List<ByteRange> ranges = List.of(samples(4, 5));
        List<Hash> proof = prove(chunk, ranges, new ArrayList<>());

        assertThat(proof).hasSize(10);
        assertThat(RangeProof.chunkRoot(MIB, List.of(samples(5, 6)), MemorySegment.ofArray(join(chunk, ranges)), proof))
                .isNotEqualTo(Merkle.chunkRoot(chunk));
    }

    @Example
    void onlyPartlyCoveredBlocksAreRead() {
        List<Integer> asked = new ArrayList<>();

        prove(
                Chunksets.noise(MIB, 2),
                List.of(samples(17, 18), samples(20, 64), samples(96, 112), samples(160, 161)),
                asked);

        assertThat(asked).containsExactly(1, 10);
    }

    @Example
    void aWholeChunkNeedsNoHashes() {
        assertThat(RangeProof.hashCount(3 * BLOCK_BYTES, List.of(samples(0, 48))))
                .isZero();
    }

    @Example
    void rangesAreWidenedSortedAndMerged() {
        List<ByteRange> ranges = List.of(
                new ByteRange(9000, 9001), new ByteRange(1024, 1025), new ByteRange(5, 1024), new ByteRange(7, 8));

        assertThat(RangeProof.toSamples(ranges)).containsExactly(samples(0, 2), samples(8, 9));
    }

    @Example
    void anAnswerOfTheWrongShapeIsRefused() {
        MemorySegment chunk = Chunksets.noise(MIB, 3);
        List<ByteRange> ranges = List.of(samples(0, 1));
        List<Hash> proof = prove(chunk, ranges, new ArrayList<>());
        List<Hash> longer =
                Stream.concat(proof.stream(), Stream.of(Hash.FILLER)).toList();
        MemorySegment sample = chunk.asSlice(0, SAMPLE_BYTES);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> RangeProof.chunkRoot(MIB, ranges, sample, proof.subList(1, 10)));
        assertThatIllegalArgumentException().isThrownBy(() -> RangeProof.chunkRoot(MIB, ranges, sample, longer));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> RangeProof.chunkRoot(MIB, ranges, chunk.asSlice(0, 64), proof));
    }

    @Example
    void rangesOfTheWrongShapeAreRefused() {
        for (List<ByteRange> ranges : List.<List<ByteRange>>of(
                List.of(),
                List.of(new ByteRange(1, 1024)),
                List.of(new ByteRange(0, 1000)),
                List.of(samples(2, 3), samples(0, 1)),
                List.of(samples(0, 2), samples(1, 3)),
                List.of(samples(1023, 1025)))) {
            assertThatIllegalArgumentException().as("%s", ranges).isThrownBy(() -> RangeProof.hashCount(MIB, ranges));
        }
    }

    private static ByteRange samples(int first, int end) {
        return new ByteRange(first * SAMPLE_BYTES, end * SAMPLE_BYTES);
    }

    private static List<Hash> prove(MemorySegment chunk, List<ByteRange> ranges, List<Integer> asked) {
        return RangeProof.prove(ranges, Merkle.blockHashes(chunk), block -> {
            asked.add(block);
            return chunk.asSlice((long) block * BLOCK_BYTES, BLOCK_BYTES);
        });
    }

    private static byte[] join(MemorySegment chunk, List<ByteRange> ranges) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        ranges.forEach(range -> joined.writeBytes(Chunksets.slice(chunk, range).toArray(JAVA_BYTE)));
        return joined.toByteArray();
    }
}
