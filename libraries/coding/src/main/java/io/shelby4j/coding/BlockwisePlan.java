package io.shelby4j.coding;

import static io.shelby4j.coding.Merkle.BLOCK_BYTES;
import static java.util.Objects.requireNonNullElseGet;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A recovery for chunks in which each 16 KiB block is coded separately.
 *
 * <p>A block's cells have only 64 bytes, which is too short for the kernel to be efficient. But every byte offset within
 * the cells is a code of its own, so the same cell of several blocks can be joined into one long cell, and solved by an
 * ordinary {@link Plan}. This class copies a batch of blocks into that arrangement, and copies the results back.
 */
final class BlockwisePlan implements Recovery {
    private static final int CELL_BYTES = BLOCK_BYTES / Grid.PLANES;

    /** Smaller batches make the cells too short, and larger ones do not fit in the CPU's cache. */
    private static final int BATCH_BLOCKS = 16;

    /** Coding keeps a core busy, so there is seldom a use for more buffers than there are cores. */
    private static final BlockingQueue<MemorySegment> idleBuffers =
            new ArrayBlockingQueue<>(2 * Runtime.getRuntime().availableProcessors());

    private final int chunkBytes;

    /** The whole blocks that are solved. */
    private final ByteRange span;

    private final List<Integer> sources;
    private final Set<Integer> targets;

    /** Plans for chunks of the given length, which is that of one batch. */
    private final IntFunction<Plan> planner;

    private BlockwisePlan(
            int chunkBytes, ByteRange span, List<Integer> sources, Set<Integer> targets, IntFunction<Plan> planner) {
        this.chunkBytes = Grid.checkChunkBytes(chunkBytes);
        span.requireWithin(chunkBytes);
        this.span = span;
        this.sources = List.copyOf(sources);
        this.targets = Set.copyOf(targets);
        this.planner = planner;
    }

    /** Plans to rebuild every block from the first that is wanted to the last. */
    static Recovery ofRanges(Kernel kernel, int chunkBytes, Map<Integer, ByteRange> wanted, List<Integer> sources) {
        if (wanted.isEmpty()) {
            return Plan.ofRanges(kernel, chunkBytes, wanted, sources);
        }
        List<ByteRange> ranges = ByteRange.merge(List.copyOf(wanted.values()));
        ByteRange span = new ByteRange(
                ranges.getFirst().start() / BLOCK_BYTES * BLOCK_BYTES,
                Math.ceilDiv(ranges.getLast().end(), BLOCK_BYTES) * BLOCK_BYTES);
        Set<Integer> targets = Set.copyOf(wanted.keySet());
        return new BlockwisePlan(
                chunkBytes,
                span,
                sources,
                targets,
                bytes -> Plan.ofRanges(
                        kernel,
                        bytes,
                        targets.stream().collect(Collectors.toMap(chunk -> chunk, _ -> new ByteRange(0, bytes))),
                        sources));
    }

    static Recovery ofRepair(Kernel kernel, int chunkBytes, int lost, List<Integer> mates, List<Integer> outsiders) {
        return new BlockwisePlan(
                chunkBytes,
                new ByteRange(0, chunkBytes),
                Stream.concat(mates.stream(), outsiders.stream()).toList(),
                Set.of(lost),
                bytes -> Plan.ofRepair(kernel, bytes, lost, mates, outsiders));
    }

    @Override
    public Map<Integer, List<ByteRange>> reads() {
        Map<Integer, List<ByteRange>> reads = new TreeMap<>();
        planner.apply(BLOCK_BYTES).reads().forEach((chunk, inBlock) -> {
            List<ByteRange> ranges = new ArrayList<>();
            for (int block = span.start(); block < span.end(); block += BLOCK_BYTES) {
                for (ByteRange range : inBlock) {
                    ranges.add(new ByteRange(block + range.start(), block + range.end()));
                }
            }
            reads.put(chunk, ByteRange.merge(ranges));
        });
        return Collections.unmodifiableMap(reads);
    }

    @Override
    public void run(List<MemorySegment> chunks) {
        if (Clay.chunkBytes(chunks) != chunkBytes) {
            throw new IllegalArgumentException("the plan is for chunks of " + chunkBytes + " bytes, not "
                    + chunks.getFirst().byteSize());
        }
        MemorySegment buffer = requireNonNullElseGet(
                idleBuffers.poll(),
                () -> Arena.ofAuto().allocate((long) Clay.CHUNKS * BATCH_BLOCKS * BLOCK_BYTES, Kernel.STRIDE_BYTES));
        Map<Integer, Plan> plans = new HashMap<>();
        for (int start = span.start(); start < span.end(); start += BATCH_BLOCKS * BLOCK_BYTES) {
            int bytes = Math.min(BATCH_BLOCKS * BLOCK_BYTES, span.end() - start);
            List<MemorySegment> joined = IntStream.range(0, Clay.CHUNKS)
                    .mapToObj(chunk -> buffer.asSlice((long) chunk * bytes, bytes))
                    .toList();
            for (int chunk : sources) {
                transpose(chunks.get(chunk).asSlice(start, bytes), joined.get(chunk), bytes / BLOCK_BYTES, Grid.PLANES);
            }
            plans.computeIfAbsent(bytes, planner::apply).run(joined);
            for (int chunk : targets) {
                transpose(joined.get(chunk), chunks.get(chunk).asSlice(start, bytes), Grid.PLANES, bytes / BLOCK_BYTES);
            }
        }
        boolean _ = idleBuffers.offer(buffer);
    }

    /** Transposes a matrix of cells. */
    private static void transpose(MemorySegment from, MemorySegment to, int rows, int columns) {
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                MemorySegment.copy(
                        from,
                        ((long) row * columns + column) * CELL_BYTES,
                        to,
                        ((long) column * rows + row) * CELL_BYTES,
                        CELL_BYTES);
            }
        }
    }
}
