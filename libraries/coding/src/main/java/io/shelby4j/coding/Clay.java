package io.shelby4j.coding;

import java.lang.foreign.MemorySegment;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The Clay code with 10 data chunks, 6 parity chunks and repair from 13. Thread-safe.
 *
 * <p>Think of a chunkset as a grid. Each chunk is cut into 256 <i>cells</i>, and the 16 cells at one position form a
 * <i>plane</i>. The chunks stand in four groups of four, and a plane's number, read as four digits in base 4,
 * <i>names</i> one chunk of each group. A cell whose plane names its own chunk stands alone. Any other has a
 * <i>partner</i>, found by swapping the roles: the named chunk's cell, in the plane that names this chunk instead.
 *
 * <p>Chunks store values {@code C}. Behind each is a value that is never stored: {@code U = C} for a cell that stands
 * alone, and {@code U = C + 2C'} for one whose partner holds {@code C'}. The code is a single rule: in every plane, the
 * 16 {@code U} are the values at 0 to 15 of a polynomial of degree below 10. So any ten, the <i>basis</i>, give the
 * other six by interpolation, and any two of a pair's four values give the other two.
 *
 * <p>The catch is that a basis cell's {@code U} needs its partner, which may be lost. That partner lies in a plane that
 * differs in one digit only, and there names a chunk that we have in place of one that we lost. Counting through the
 * planes with surviving chunks first in every digit therefore rebuilds each cell before it is needed. Encoding is the
 * case in which the six parity chunks are the lost ones. Every byte offset within the cells is a code of its own, so
 * following the same needs backwards from a byte range finds the few planes and offsets that it depends on.
 *
 * <p>The coupling pays off in repair. Take only the 64 planes that name the lost chunk, and a basis from outside its
 * group, whose partners stay within those planes. Each plane then yields four of the lost cells: its own, and the
 * partner of each group-mate, whose {@code U} is now solved and whose {@code C} was read. That is all 256 cells from a
 * quarter of 13 chunks, where Reed-Solomon would read ten whole ones.
 *
 * <p>Nothing here notices corrupt input: check the sources or the result against their {@link Merkle} roots.
 */
public final class Clay {
    public static final int CHUNKS = 16;
    public static final int DATA_CHUNKS = 10;

    private static final List<Integer> DATA =
            IntStream.range(0, DATA_CHUNKS).boxed().toList();

    private final Kernel kernel;
    private final boolean blockwise;

    private Clay(Kernel kernel, boolean blockwise) {
        this.kernel = kernel;
        this.blockwise = blockwise;
    }

    /**
     * Uses the CPU's widest vectors, given {@code --add-modules=jdk.incubator.vector}, and else scalar code. Vectors are
     * slow until they are compiled, so a JVM's first chunkset takes a second or two.
     */
    public static Clay fastest() {
        return new Clay(Kernel.fastest(), false);
    }

    /**
     * Uses scalar code, which is a tenth as fast as vectors but needs little JIT compilation. It is the quicker choice
     * for a short-lived JVM that codes little data.
     */
    public static Clay scalar() {
        return new Clay(new ScalarKernel(), false);
    }

    /**
     * Returns the same code applied to each 16 KiB block of the chunks separately. The parity of a block then does not
     * depend on the blocks after it, so chunks can grow by appending.
     */
    public Clay blockwise() {
        return new Clay(kernel, true);
    }

    /** Describes the implementation of the arithmetic, for logging. An example is "Vector API, 256 bits". */
    public String kernel() {
        return kernel.name();
    }

    /** Reads chunks 0 to 9 and overwrites 10 to 15. All have one length: a multiple of 16 KiB, up to 1 MiB. */
    public void encode(List<MemorySegment> chunks) {
        fillIn(chunks, DATA);
    }

    /** Overwrites the chunks that are not present. At least ten must be, and those are only read. */
    public void decode(List<MemorySegment> chunks, Set<Integer> present) {
        fillIn(chunks, usable(present, Set.of()).stream().sorted().toList());
    }

    /**
     * Plans to rebuild a byte range of each of some chunks, from the first ten available ones that are not wanted.
     *
     * @throws IllegalArgumentException if there are fewer than ten
     */
    public Recovery planRanges(int chunkBytes, Map<Integer, ByteRange> wanted, List<Integer> available) {
        return plan(chunkBytes, wanted, usable(available, wanted.keySet()).subList(0, DATA_CHUNKS));
    }

    /**
     * Plans to rebuild a whole chunk: from a quarter of 13 chunks if its three group-mates and ten more are available,
     * else from ten whole ones. Chunks that come earlier in the list are preferred.
     *
     * @throws IllegalArgumentException if fewer than ten others are available
     */
    public Recovery planRepair(int chunkBytes, int lost, List<Integer> available) {
        List<Integer> sources = usable(available, Set.of(lost));
        List<Integer> mates = sources.stream()
                .filter(chunk -> Grid.group(chunk) == Grid.group(lost))
                .toList();
        List<Integer> outsiders = sources.stream()
                .filter(chunk -> !mates.contains(chunk))
                .limit(DATA_CHUNKS)
                .toList();
        if (mates.size() == Grid.GROUP_SIZE - 1 && outsiders.size() == DATA_CHUNKS) {
            return blockwise
                    ? BlockwisePlan.ofRepair(kernel, chunkBytes, lost, mates, outsiders)
                    : Plan.ofRepair(kernel, chunkBytes, lost, mates, outsiders);
        }
        return planRanges(chunkBytes, Map.of(lost, new ByteRange(0, chunkBytes)), sources);
    }

    private void fillIn(List<MemorySegment> chunks, List<Integer> sources) {
        int chunkBytes = chunkBytes(chunks);
        Map<Integer, ByteRange> wanted = new HashMap<>();
        for (int chunk = 0; chunk < CHUNKS; chunk++) {
            if (!sources.contains(chunk)) {
                wanted.put(chunk, new ByteRange(0, chunkBytes));
            }
        }
        plan(chunkBytes, wanted, sources).run(chunks);
    }

    private Recovery plan(int chunkBytes, Map<Integer, ByteRange> wanted, List<Integer> sources) {
        return blockwise
                ? BlockwisePlan.ofRanges(kernel, chunkBytes, wanted, sources)
                : Plan.ofRanges(kernel, chunkBytes, wanted, sources);
    }

    private static List<Integer> usable(Collection<Integer> available, Set<Integer> wanted) {
        available.forEach(Clay::checkIndex);
        wanted.forEach(Clay::checkIndex);
        List<Integer> sources = available.stream()
                .distinct()
                .filter(chunk -> !wanted.contains(chunk))
                .toList();
        if (sources.size() < DATA_CHUNKS) {
            throw new IllegalArgumentException("decoding needs " + DATA_CHUNKS + " chunks, but has only " + sources);
        }
        return sources;
    }

    private static void checkIndex(int chunk) {
        if (chunk < 0 || chunk >= CHUNKS) {
            throw new IllegalArgumentException("chunks are numbered 0 to " + (CHUNKS - 1) + ", not " + chunk);
        }
    }

    /** Returns the length of the chunks, after checking that there are 16 of equal length. */
    static int chunkBytes(List<MemorySegment> chunks) {
        if (chunks.size() != CHUNKS) {
            throw new IllegalArgumentException("a chunkset has " + CHUNKS + " chunks, not " + chunks.size());
        }
        long bytes = chunks.getFirst().byteSize();
        for (MemorySegment chunk : chunks) {
            if (chunk.byteSize() != bytes) {
                throw new IllegalArgumentException("chunks differ in length: " + bytes + " and " + chunk.byteSize());
            }
        }
        return Grid.checkChunkBytes(bytes);
    }
}
