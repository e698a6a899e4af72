package io.shelby4j.coding;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Which bytes of which cells a recovery touches, found by walking the planes backwards from what is wanted. */
final class Plan implements Recovery {
    /** One step of a plan. It solves a byte range of a plane's cells for some of the chunks outside the basis. */
    @SuppressWarnings("ArrayRecordComponent") // Steps are neither compared nor changed.
    record Step(int plane, int start, int end, int[] unknowns) {}

    private final Kernel kernel;
    private final int cellBytes;
    private final int[] basis;
    private final boolean[] isSource = new boolean[Clay.CHUNKS];
    /** The chunks that planes are solved for: the missing ones and, in a repair, the lost one's group-mates. */
    private final boolean[] isUnknown = new boolean[Clay.CHUNKS];
    /** For a source's cell, the bytes to read. For any other cell, the bytes to rebuild. */
    private final CellRanges cellRanges = new CellRanges();

    /** The steps, in the reverse of the order in which they run. */
    private final List<Step> steps = new ArrayList<>();

    private Plan(Kernel kernel, int chunkBytes, List<Integer> basis, List<Integer> sources) {
        this.kernel = kernel;
        this.cellBytes = Grid.checkChunkBytes(chunkBytes) / Grid.PLANES;
        this.basis = basis.stream().mapToInt(Integer::intValue).toArray();
        for (int chunk = 0; chunk < Clay.CHUNKS; chunk++) {
            isSource[chunk] = sources.contains(chunk);
            isUnknown[chunk] = !isSource[chunk];
        }
    }

    /**
     * Plans to solve planes from the first ten sources. The cells of any further sources are read instead of rebuilt.
     */
    static Plan ofRanges(Kernel kernel, int chunkBytes, Map<Integer, ByteRange> wanted, List<Integer> sources) {
        Plan plan = new Plan(kernel, chunkBytes, sources.subList(0, Clay.DATA_CHUNKS), sources);
        wanted.forEach(plan::want);
        plan.traceBack();
        return plan;
    }

    /** Solves only the planes that name the lost chunk, from ten chunks outside its group. */
    static Plan ofRepair(Kernel kernel, int chunkBytes, int lost, List<Integer> mates, List<Integer> outsiders) {
        List<Integer> sources = new ArrayList<>(mates);
        sources.addAll(outsiders);
        Plan plan = new Plan(kernel, chunkBytes, outsiders, sources);
        mates.forEach(mate -> plan.isUnknown[mate] = true);
        for (int plane = 0; plane < Grid.PLANES; plane++) {
            // Each lost cell follows from its partner, which lies in a plane that names the lost chunk.
            plan.cellRanges.cover(Grid.partner(Grid.cell(lost, plane)), 0, plan.cellBytes);
        }
        plan.traceBack();
        return plan;
    }

    private void want(int chunk, ByteRange range) {
        range.requireWithin(chunkBytes());
        for (int plane = range.start() / cellBytes; plane * cellBytes < range.end(); plane++) {
            int cell = Grid.cell(chunk, plane);
            int start = Math.max(0, range.start() - plane * cellBytes);
            int end = Math.min(cellBytes, range.end() - plane * cellBytes);
            coverPair(cell, start, end);
        }
    }

    private void coverPair(int cell, int start, int end) {
        cellRanges.cover(cell, start, end);
        cellRanges.cover(Grid.partner(cell), start, end);
    }

    private void traceBack() {
        int[] order = planeOrder();
        for (int i = order.length - 1; i >= 0; i--) {
            traceBack(order[i]);
        }
    }

    private void traceBack(int plane) {
        int start = cellBytes;
        int end = 0;
        int[] unknowns = new int[Clay.CHUNKS - Clay.DATA_CHUNKS];
        int count = 0;
        for (int chunk = 0; chunk < Clay.CHUNKS; chunk++) {
            int cell = Grid.cell(chunk, plane);
            if (isUnknown[chunk] && cellRanges.has(cell)) {
                start = Math.min(start, cellRanges.start(cell));
                end = Math.max(end, cellRanges.end(cell));
                unknowns[count++] = chunk;
            }
        }
        if (count > 0) {
            steps.add(new Step(plane, start, end, Arrays.copyOf(unknowns, count)));
            for (int chunk : basis) {
                coverPair(Grid.cell(chunk, plane), start, end);
            }
        }
    }

    /**
     * Orders the planes by counting in base 4, with each digit running over its group's sources before its missing
     * chunks.
     */
    private int[] planeOrder() {
        int[] order = {0};
        for (int group = 0; group < Grid.GROUPS; group++) {
            int[] members = sourcesFirst(group);
            int[] coarse = order;
            order = new int[coarse.length * Grid.GROUP_SIZE];
            Arrays.setAll(order, i -> Grid.naming(members[i % Grid.GROUP_SIZE], coarse[i / Grid.GROUP_SIZE]));
        }
        return order;
    }

    private int[] sourcesFirst(int group) {
        int[] members = new int[Grid.GROUP_SIZE];
        int front = 0;
        int back = members.length;
        for (int chunk = group * Grid.GROUP_SIZE; Grid.group(chunk) == group; chunk++) {
            members[isSource[chunk] ? front++ : --back] = chunk;
        }
        return members;
    }

    @Override
    public Map<Integer, List<ByteRange>> reads() {
        Map<Integer, List<ByteRange>> reads = new TreeMap<>();
        for (int cell = 0; cell < Grid.CELLS; cell++) {
            if (isSource(cell) && cellRanges.has(cell)) {
                int offset = Grid.plane(cell) * cellBytes;
                reads.computeIfAbsent(Grid.chunk(cell), _ -> new ArrayList<>())
                        .add(new ByteRange(offset + cellRanges.start(cell), offset + cellRanges.end(cell)));
            }
        }
        reads.replaceAll((_, ranges) -> ByteRange.merge(ranges));
        return Collections.unmodifiableMap(reads);
    }

    @Override
    public void run(List<MemorySegment> chunks) {
        if (Clay.chunkBytes(chunks) != chunkBytes()) {
            throw new IllegalArgumentException("the plan is for chunks of " + chunkBytes() + " bytes, not "
                    + chunks.getFirst().byteSize());
        }
        try (Arena arena = Arena.ofConfined()) {
            Solver solver = new Solver(kernel, this, basis, chunks, arena);
            steps.reversed().forEach(solver::solve);
        }
    }

    boolean isSource(int cell) {
        return isSource[Grid.chunk(cell)];
    }

    boolean isUnknown(int chunk) {
        return isUnknown[chunk];
    }

    private int chunkBytes() {
        return cellBytes * Grid.PLANES;
    }
}
