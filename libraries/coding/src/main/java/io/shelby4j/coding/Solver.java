package io.shelby4j.coding;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Executes a {@link Plan} once, in the terms that {@link Clay} defines. It works in twelve aligned scratch rows, which
 * fit in the CPU's cache.
 */
final class Solver {
    private static final int MAX_UNKNOWNS = Clay.CHUNKS - Clay.DATA_CHUNKS;
    private static final int HALF = Galois.divide(1, 2);
    /** U + 2U' = (1 + 2 * 2) C, and 1 + 2 * 2 is 5. */
    private static final int FIFTH = Galois.divide(1, 5);
    // After a row for each member of the basis, two more hold a cell and its partner.
    private static final int OWN = Clay.DATA_CHUNKS;
    private static final int PARTNER = OWN + 1;

    private final Kernel kernel;
    private final Plan plan;
    private final int[] basis;
    private final boolean basisIsData;
    private final MemorySegment[] chunks;
    private final int cellBytes;
    private final boolean[] solved = new boolean[Grid.PLANES];

    /** For each unknown chunk, the interpolation weight of each member of the basis. */
    private final int[][] weights = new int[Clay.CHUNKS][];

    private final MemorySegment scratch;
    private final MemorySegment[] rows = new MemorySegment[PARTNER + 1];
    private long rowBytes;
    /** The offset within each cell of the bytes that the rows hold. */
    private long rowStart;

    Solver(Kernel kernel, Plan plan, int[] basis, List<MemorySegment> chunks, Arena arena) {
        this.kernel = kernel;
        this.plan = plan;
        this.basis = basis;
        this.chunks = chunks.toArray(MemorySegment[]::new);
        basisIsData = IntStream.range(0, basis.length).allMatch(k -> basis[k] == k);
        cellBytes = (int) this.chunks[0].byteSize() / Grid.PLANES;
        scratch = arena.allocate((long) rows.length * cellBytes, Kernel.STRIDE_BYTES);
        for (int chunk = 0; chunk < Clay.CHUNKS; chunk++) {
            if (plan.isUnknown(chunk)) {
                weights[chunk] = Galois.interpolate(basis, chunk);
            }
        }
    }

    void solve(Plan.Step step) {
        fitRows(step);
        if (basisIsData && step.unknowns().length == MAX_UNKNOWNS && !kernel.multipliesCheaply()) {
            transform(step.plane());
        } else {
            interpolate(step.plane(), step.unknowns());
        }
        solved[step.plane()] = true;
    }

    /**
     * Widens a step to whole strides. The extra bytes may be garbage, but each offset is coded on its own, so they
     * cannot affect the wanted bytes.
     */
    private void fitRows(Plan.Step step) {
        rowStart = (long) step.start() / Kernel.STRIDE_BYTES * Kernel.STRIDE_BYTES;
        long length = Math.ceilDiv(step.end() - rowStart, Kernel.STRIDE_BYTES) * Kernel.STRIDE_BYTES;
        if (length != rowBytes) {
            rowBytes = length;
            Arrays.setAll(rows, row -> scratch.asSlice(row * length, length));
        }
    }

    private void transform(int plane) {
        for (int chunk = 0; chunk < Clay.DATA_CHUNKS; chunk++) {
            uncouple(Grid.cell(chunk, plane), rows[chunk]);
        }
        new ParityTransform(kernel, rows).run();
        for (int i = 0; i < MAX_UNKNOWNS; i++) {
            store(Grid.cell(Clay.DATA_CHUNKS + i, plane), rows[ParityTransform.FIRST_PARITY_ROW + i]);
        }
    }

    /** Accumulates each unknown in a row of its own, adding two members of the basis at a time. */
    private void interpolate(int plane, int[] unknowns) {
        MemorySegment left = rows[MAX_UNKNOWNS];
        MemorySegment right = rows[MAX_UNKNOWNS + 1];
        int[] leftWeights = new int[unknowns.length];
        int[] rightWeights = new int[unknowns.length];
        scratch.asSlice(0, unknowns.length * rowBytes).fill((byte) 0);
        for (int k = 0; k < basis.length; k += 2) {
            uncouple(Grid.cell(basis[k], plane), left);
            uncouple(Grid.cell(basis[k + 1], plane), right);
            for (int i = 0; i < unknowns.length; i++) {
                leftWeights[i] = weights[unknowns[i]][k];
                rightWeights[i] = weights[unknowns[i]][k + 1];
            }
            kernel.addProducts(rows, 0, unknowns.length, leftWeights, left, rightWeights, right);
        }
        for (int i = 0; i < unknowns.length; i++) {
            store(Grid.cell(unknowns[i], plane), rows[i]);
        }
    }

    /** Puts the U of a basis cell in the row. */
    private void uncouple(int cell, MemorySegment row) {
        int partner = Grid.partner(cell);
        if (partner == cell) {
            row.copyFrom(bytes(cell));
        } else {
            kernel.couple(row, operand(cell, OWN), operand(partner, PARTNER));
        }
    }

    /** Given a cell's U in the row, stores the chunk values that can be computed from it. */
    private void store(int cell, MemorySegment row) {
        int partner = Grid.partner(cell);
        if (plan.isSource(cell)) {
            // A group-mate in a repair: C' = (U + C) / 2.
            kernel.add(row, operand(cell, OWN));
            kernel.scale(row, HALF);
            bytes(partner).copyFrom(row);
            return;
        }
        if (plan.isSource(partner)) {
            // C = U + 2C'.
            kernel.couple(row, row, operand(partner, PARTNER));
        } else if (solved[Grid.plane(partner)]) {
            // Both cells are missing, and the one solved first has stored its U' in place of its value: C' = (U' + 2U)
            // / 5.
            MemorySegment other = rows[PARTNER];
            kernel.couple(other, operand(partner, PARTNER), row);
            kernel.scale(other, FIFTH);
            bytes(partner).copyFrom(other);
            kernel.couple(row, row, other);
        }
        // In the remaining cases U is stored unchanged: the cell has no partner, or is the first of two missing
        // partners.
        bytes(cell).copyFrom(row);
    }

    /**
     * Returns a cell as native memory, copying it into a row if it is on the heap. Once a kernel has been given a heap
     * segment, the JIT compiles slower code for every caller.
     */
    private MemorySegment operand(int cell, int row) {
        MemorySegment bytes = bytes(cell);
        return bytes.isNative() ? bytes : rows[row].copyFrom(bytes);
    }

    private MemorySegment bytes(int cell) {
        return chunks[Grid.chunk(cell)].asSlice((long) Grid.plane(cell) * cellBytes + rowStart, rowBytes);
    }
}
