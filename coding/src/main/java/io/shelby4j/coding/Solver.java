package io.shelby4j.coding;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;

/**
 * One run of a plan, in the terms of {@link Clay}'s essay. Cells pass through nine rows that stay in the CPU's cache,
 * so the kernel sees only arrays, whatever kind of segment the caller has.
 */
final class Solver {
    private static final int MAX_UNKNOWNS = Clay.CHUNKS - Clay.DATA_CHUNKS;
    private static final int HALF = Galois.divide(1, 2);
    /** U + 2U' = (1 + 2 * 2) C, and 1 + 2 * 2 is 5. */
    private static final int FIFTH = Galois.divide(1, 5);

    private final Kernel kernel;
    private final Plan plan;
    private final int[] basis;
    private final MemorySegment[] chunks;
    private final int cellBytes;
    private final boolean[] solved = new boolean[Grid.PLANES];

    /** Each unknown chunk's weights, by member of the basis. */
    private final int[][] weights = new int[Clay.CHUNKS][];

    private final byte[][] sums;
    private final byte[] left;
    private final byte[] right;
    private final byte[] spare;
    private final int[] leftWeights = new int[MAX_UNKNOWNS];
    private final int[] rightWeights = new int[MAX_UNKNOWNS];

    Solver(Kernel kernel, Plan plan, int[] basis, List<MemorySegment> chunks) {
        this.kernel = kernel;
        this.plan = plan;
        this.basis = basis;
        this.chunks = chunks.toArray(MemorySegment[]::new);
        cellBytes = (int) this.chunks[0].byteSize() / Grid.PLANES;
        sums = new byte[MAX_UNKNOWNS][cellBytes];
        left = new byte[cellBytes];
        right = new byte[cellBytes];
        spare = new byte[cellBytes];
        for (int chunk = 0; chunk < Clay.CHUNKS; chunk++) {
            if (plan.isUnknown(chunk)) {
                weights[chunk] = Galois.interpolate(basis, chunk);
            }
        }
    }

    void solve(Plan.Step step) {
        int[] unknowns = step.unknowns();
        for (int i = 0; i < unknowns.length; i++) {
            Arrays.fill(sums[i], 0, step.length(), (byte) 0);
        }
        for (int k = 0; k < basis.length; k += 2) {
            uncouple(basis[k], step, left);
            uncouple(basis[k + 1], step, right);
            for (int i = 0; i < unknowns.length; i++) {
                leftWeights[i] = weights[unknowns[i]][k];
                rightWeights[i] = weights[unknowns[i]][k + 1];
            }
            kernel.addProducts(sums, unknowns.length, leftWeights, left, rightWeights, right, step.length());
        }
        for (int i = 0; i < unknowns.length; i++) {
            couple(unknowns[i], step, sums[i]);
        }
        solved[step.plane()] = true;
    }

    /** Puts the U of a basis cell in the row. */
    private void uncouple(int chunk, Plan.Step step, byte[] row) {
        int cell = Grid.cell(chunk, step.plane());
        load(cell, step.start(), row, 0, step.length());
        if (Grid.partner(cell) != cell) {
            load(Grid.partner(cell), step.start(), spare, 0, step.length());
            kernel.addDoubled(row, spare, step.length());
        }
    }

    /** Stores what follows from a cell's U, which is in the row. The cell may need less than the step has solved. */
    private void couple(int chunk, Plan.Step step, byte[] row) {
        int cell = Grid.cell(chunk, step.plane());
        int partner = Grid.partner(cell);
        int start = plan.windows().start(cell);
        int length = plan.windows().end(cell) - start;
        int at = start - step.start();
        if (plan.isSource(cell)) {
            // A group-mate in a repair: C' = (U + C) / 2.
            load(cell, start, spare, at, length);
            kernel.combine(row, HALF, HALF, spare, step.length());
            store(row, at, partner, start, length);
            return;
        }
        if (plan.isSource(partner)) {
            // C = U + 2C'.
            load(partner, start, spare, at, length);
            kernel.addDoubled(row, spare, step.length());
        } else if (solved[Grid.plane(partner)]) {
            // Both are missing, and the first left its U' in its own place: C' = (U' + 2U) / 5.
            load(partner, start, spare, at, length);
            kernel.combine(spare, FIFTH, Galois.multiply(2, FIFTH), row, step.length());
            store(spare, at, partner, start, length);
            kernel.addDoubled(row, spare, step.length());
        }
        // Otherwise U goes in as it is: the cell stands alone, or is the first of two missing partners.
        store(row, at, cell, start, length);
    }

    private void load(int cell, int start, byte[] row, int at, int length) {
        MemorySegment.copy(chunks[Grid.chunk(cell)], JAVA_BYTE, offset(cell) + start, row, at, length);
    }

    private void store(byte[] row, int at, int cell, int start, int length) {
        MemorySegment.copy(row, at, chunks[Grid.chunk(cell)], JAVA_BYTE, offset(cell) + start, length);
    }

    private long offset(int cell) {
        return (long) Grid.plane(cell) * cellBytes;
    }
}
