package io.shelby4j.coding;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded chunks for tests. */
final class Chunksets {
    private Chunksets() {}

    /** Random bytes, on the heap or off it as the seed decides. */
    static MemorySegment noise(int length, long seed) {
        byte[] bytes = new byte[length];
        new SplittableRandom(seed).nextBytes(bytes);
        MemorySegment heap = MemorySegment.ofArray(bytes);
        return seed % 2 == 0 ? heap : Arena.ofAuto().allocate(length).copyFrom(heap);
    }

    static List<MemorySegment> garbage(int chunkBytes, long seed) {
        return IntStream.range(0, Clay.CHUNKS)
                .mapToObj(chunk -> noise(chunkBytes, seed + chunk))
                .toList();
    }

    static List<MemorySegment> encoded(Clay clay, int chunkBytes, long seed) {
        List<MemorySegment> chunks = garbage(chunkBytes, seed);
        clay.encode(chunks);
        return chunks;
    }

    /** Returns what a reader has after fetching: garbage except in the ranges read, and read-only source chunks. */
    static List<MemorySegment> fetched(List<MemorySegment> whole, Map<Integer, List<ByteRange>> reads) {
        List<MemorySegment> chunks =
                new ArrayList<>(garbage((int) whole.getFirst().byteSize(), 0x5EED));
        reads.forEach((chunk, ranges) -> {
            ranges.forEach(range -> slice(chunks.get(chunk), range).copyFrom(slice(whole.get(chunk), range)));
            chunks.set(chunk, chunks.get(chunk).asReadOnly());
        });
        return chunks;
    }

    static void assertRecovers(Recovery recovery, List<MemorySegment> whole, Map<Integer, ByteRange> wanted) {
        List<MemorySegment> chunks = fetched(whole, recovery.reads());

        recovery.run(chunks);

        wanted.forEach((chunk, range) -> assertThat(
                        slice(chunks.get(chunk), range).mismatch(slice(whole.get(chunk), range)))
                .as("%s of chunk %d", range, chunk)
                .isEqualTo(-1));
    }

    static MemorySegment slice(MemorySegment chunk, ByteRange range) {
        return chunk.asSlice(range.start(), range.length());
    }

    static List<Integer> shuffledIndexes(Random random) {
        List<Integer> indexes = new ArrayList<>(allBut());
        Collections.shuffle(indexes, random);
        return indexes;
    }

    static List<Integer> allBut(Integer... missing) {
        return Stream.iterate(0, chunk -> chunk + 1)
                .limit(Clay.CHUNKS)
                .filter(chunk -> !List.of(missing).contains(chunk))
                .toList();
    }

    /** Returns a random range, which is as likely to be a few bytes as a large part of the chunk. */
    static ByteRange range(int chunkBytes, Random random) {
        int start = random.nextInt(chunkBytes);
        return new ByteRange(start, Math.min(chunkBytes, start + 1 + random.nextInt(1 << random.nextInt(21))));
    }
}
