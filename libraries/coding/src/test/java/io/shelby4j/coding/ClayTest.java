package io.shelby4j.coding;

import static io.shelby4j.coding.Chunksets.allBut;
import static io.shelby4j.coding.Chunksets.assertRecovers;
import static io.shelby4j.coding.Chunksets.encoded;
import static io.shelby4j.coding.Chunksets.fetched;
import static io.shelby4j.coding.Chunksets.garbage;
import static io.shelby4j.coding.Chunksets.shuffledIndexes;
import static io.shelby4j.coding.Merkle.BLOCK_BYTES;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class ClayTest {
    private static final int MIB = 1 << 20;
    private static final Clay CLAY = Clay.fastest();

    @Property(tries = 300, seed = "1")
    void anySixLossesAreDecoded(@ForAll @IntRange(min = 1, max = 3) int blocks, @ForAll long seed) {
        assertDecodes(
                encoded(CLAY, blocks * BLOCK_BYTES, seed),
                shuffledIndexes(new Random(seed)).subList(0, 10));
    }

    @Property(tries = 60, seed = "2")
    void surplusChunksAreLeftAlone(@ForAll @IntRange(min = 11, max = 16) int present, @ForAll long seed) {
        assertDecodes(
                encoded(CLAY, BLOCK_BYTES, seed),
                shuffledIndexes(new Random(seed)).subList(0, present));
    }

    @Property
    void everyChunkLengthIsDecoded(@ForAll @IntRange(min = 1, max = 64) int blocks) {
        assertDecodes(
                encoded(CLAY, blocks * BLOCK_BYTES, blocks),
                shuffledIndexes(new Random(blocks)).subList(0, 10));
    }

    @Property
    void eachChunkIsRepairedFromAQuarterOfThirteen(@ForAll @IntRange(max = 15) int lost) {
        Recovery repair = CLAY.planRepair(MIB, lost, allBut(lost));

        assertThat(repair.reads())
                .hasSize(13)
                .allSatisfy((_, ranges) -> assertThat(bytes(ranges)).isEqualTo(MIB / 4));
        assertRecovers(repair, encoded(CLAY, MIB, lost), Map.of(lost, new ByteRange(0, MIB)));
    }

    @Property(tries = 300, seed = "3")
    void repairReadsWholeChunksOnlyWhenItMust(@ForAll @IntRange(min = 10, max = 15) int count, @ForAll long seed) {
        List<Integer> order = shuffledIndexes(new Random(seed));
        int lost = order.getLast();
        List<Integer> available = order.subList(0, count);
        boolean cheap = count >= 13
                && available.stream().filter(chunk -> chunk / 4 == lost / 4).count() == 3;

        Recovery repair = CLAY.planRepair(BLOCK_BYTES, lost, available);

        assertThat(available).containsAll(repair.reads().keySet());
        assertThat(bytes(repair)).isEqualTo(cheap ? 13 * BLOCK_BYTES / 4 : 10 * BLOCK_BYTES);
        assertRecovers(repair, encoded(CLAY, BLOCK_BYTES, seed), Map.of(lost, new ByteRange(0, BLOCK_BYTES)));
    }

    @Property(tries = 500, seed = "4")
    void rangesAreDecodedFromTheirReadsAlone(
            @ForAll @IntRange(min = 1, max = 5) int blocks,
            @ForAll @IntRange(min = 1, max = 6) int missing,
            @ForAll long seed) {
        Random random = new Random(seed);
        int chunkBytes = blocks * BLOCK_BYTES;
        List<Integer> order = shuffledIndexes(random);
        List<Integer> available = order.subList(missing, 16);
        Map<Integer, ByteRange> wanted = order.subList(0, missing).stream()
                .collect(toMap(chunk -> chunk, _ -> Chunksets.range(chunkBytes, random)));

        Recovery recovery = CLAY.planRanges(chunkBytes, wanted, available);

        assertThat(recovery.reads()).containsOnlyKeys(available.subList(0, 10));
        assertThat(recovery.reads().values())
                .allSatisfy(ranges ->
                        assertThat(ranges).hasSizeLessThanOrEqualTo(256).isEqualTo(ByteRange.merge(ranges)));
        assertRecovers(recovery, encoded(CLAY, chunkBytes, seed), wanted);
    }

    @Property(tries = 50, seed = "5")
    void rangesOfAllParityAreEncodedFromTheirReadsAlone(@ForAll long seed) {
        int chunkBytes = 5 * BLOCK_BYTES;
        ByteRange range = Chunksets.range(chunkBytes, new Random(seed));
        Map<Integer, ByteRange> wanted = allBut().subList(10, 16).stream().collect(toMap(chunk -> chunk, _ -> range));

        assertRecovers(CLAY.planRanges(chunkBytes, wanted, allBut()), encoded(CLAY, chunkBytes, seed), wanted);
    }

    @Example
    void aFewBytesCostAFewBytes() {
        // Plane 15 names chunks 0, 4, 11 and 15.
        ByteRange range = new ByteRange(15 * 4096 + 100, 15 * 4096 + 110);

        Recovery recovery = CLAY.planRanges(MIB, Map.of(15, range), allBut(8, 9, 12, 13, 14, 15));

        // Ten cells, and a partner for each but those of the named chunks 0, 4 and 11.
        assertThat(bytes(recovery)).isEqualTo((10 + 7) * range.length());
        assertRecovers(recovery, encoded(CLAY, MIB, 5), Map.of(15, range));
    }

    @Property(tries = 12, seed = "6")
    void blockwiseCodingIsTheSameCodeOnEachBlock(@ForAll @IntRange(min = 1, max = 64) int blocks, @ForAll long seed) {
        List<MemorySegment> whole = encoded(CLAY.blockwise(), blocks * BLOCK_BYTES, seed);
        List<MemorySegment> expected = garbage(blocks * BLOCK_BYTES, seed);

        for (long at = 0; at < (long) blocks * BLOCK_BYTES; at += BLOCK_BYTES) {
            long start = at;
            CLAY.encode(expected.stream()
                    .map(chunk -> chunk.asSlice(start, BLOCK_BYTES))
                    .toList());
        }

        assertThat(IntStream.range(0, Clay.CHUNKS)
                        .mapToLong(chunk -> whole.get(chunk).mismatch(expected.get(chunk))))
                .containsOnly(-1L);
    }

    @Property
    void blockwiseRepairAlsoReadsAQuarterOfThirteen(@ForAll @IntRange(max = 15) int lost) {
        int chunkBytes = 19 * BLOCK_BYTES;
        Recovery repair = CLAY.blockwise().planRepair(chunkBytes, lost, allBut(lost));

        assertThat(repair.reads())
                .hasSize(13)
                .allSatisfy((_, ranges) -> assertThat(bytes(ranges)).isEqualTo(chunkBytes / 4));
        assertRecovers(repair, encoded(CLAY.blockwise(), chunkBytes, lost), Map.of(lost, new ByteRange(0, chunkBytes)));
    }

    @Property(tries = 60, seed = "7")
    void blockwiseRangesAreRecoveredFromTheirReadsAlone(
            @ForAll @IntRange(min = 1, max = 20) int blocks,
            @ForAll @IntRange(min = 1, max = 6) int missing,
            @ForAll long seed) {
        Random random = new Random(seed);
        int chunkBytes = blocks * BLOCK_BYTES;
        List<Integer> order = shuffledIndexes(random);
        Map<Integer, ByteRange> wanted = order.subList(0, missing).stream()
                .collect(toMap(chunk -> chunk, _ -> Chunksets.range(chunkBytes, random)));

        assertRecovers(
                CLAY.blockwise().planRanges(chunkBytes, wanted, order.subList(missing, 16)),
                encoded(CLAY.blockwise(), chunkBytes, seed),
                wanted);
    }

    @Example
    void onePlanRunsOnManyThreadsAtOnce() {
        Recovery repair = CLAY.planRepair(BLOCK_BYTES, 7, allBut(7));

        IntStream.range(0, 64)
                .parallel()
                .forEach(seed -> assertRecovers(
                        repair, encoded(CLAY, BLOCK_BYTES, seed), Map.of(7, new ByteRange(0, BLOCK_BYTES))));
    }

    @Example
    void nineChunksAreRefused() {
        List<Integer> nine = allBut(0, 1, 2, 3, 4, 5, 6);
        List<Integer> padded = new ArrayList<>(nine);
        padded.addAll(List.of(0, 15));

        assertThatIllegalArgumentException()
                .isThrownBy(() -> CLAY.decode(garbage(BLOCK_BYTES, 0), Set.copyOf(nine)))
                .withMessageContaining("needs 10 chunks");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CLAY.planRepair(MIB, 0, padded))
                .withMessageContaining("needs 10 chunks");
    }

    @Example
    void misshapenInputIsRefused() {
        List<MemorySegment> uneven = new ArrayList<>(garbage(BLOCK_BYTES, 0));
        uneven.set(12, Chunksets.noise(2 * BLOCK_BYTES, 0));

        assertThatIllegalArgumentException()
                .isThrownBy(() -> CLAY.encode(uneven))
                .withMessageContaining("differ in length");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CLAY.encode(uneven.subList(0, 10)))
                .withMessageContaining("16 chunks");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CLAY.encode(garbage(4096, 0)))
                .withMessageContaining("multiple of 16 KiB");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CLAY.planRepair(MIB, 16, allBut()))
                .withMessageContaining("0 to 15");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CLAY.planRanges(MIB, Map.of(0, new ByteRange(0, MIB + 1)), allBut(0)))
                .withMessageContaining("outside a chunk");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CLAY.planRepair(MIB, 0, allBut(0)).run(garbage(BLOCK_BYTES, 0)))
                .withMessageContaining("the plan is for");
    }

    private static void assertDecodes(List<MemorySegment> whole, List<Integer> present) {
        List<ByteRange> all = List.of(new ByteRange(0, (int) whole.getFirst().byteSize()));
        List<MemorySegment> chunks = fetched(whole, present.stream().collect(toMap(chunk -> chunk, _ -> all)));

        CLAY.decode(chunks, Set.copyOf(present));

        for (int chunk = 0; chunk < Clay.CHUNKS; chunk++) {
            assertThat(chunks.get(chunk).mismatch(whole.get(chunk)))
                    .as("chunk %d from %s", chunk, present)
                    .isEqualTo(-1);
        }
    }

    private static int bytes(Recovery recovery) {
        return recovery.reads().values().stream().mapToInt(ClayTest::bytes).sum();
    }

    private static int bytes(List<ByteRange> ranges) {
        return ranges.stream().mapToInt(ByteRange::length).sum();
    }
}
