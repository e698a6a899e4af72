package io.shelby4j.coding;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import java.util.List;

/**
 * One run of a plan. Cells are copied to a few rows that stay in the CPU's cache, so that the kernel sees only arrays,
 * whatever kind of segment the caller has.
 */
final class Solver {
    private final Kernel kernel;
    private final Plan plan;
    private final int[] basis;
    private final MemorySegment[] chunks;
    private final int cellBytes;

    private final int[][] weights = new int[Clay.CHUNKS][];
    private final boolean[] solved = new boolean[Grid.PLANES];
    private final byte[][] known;
    private final byte[] own;
    private final byte[] other;

    Solver(Kernel kernel, Plan plan, int[] basis, List<MemorySegment> chunks) {
        this.kernel = kernel;
        this.plan = plan;
        this.basis = basis;
        this.chunks = chunks.toArray(MemorySegment[]::new);
        cellBytes = (int) this.chunks[0].byteSize() / Grid.PLANES;
        known = new byte[basis.length][cellBytes];
        own = new byte[cellBytes];
        other = new byte[cellBytes];
        for (int chunk = 0; chunk < Clay.CHUNKS; chunk++) {
            weights[chunk] = Galois.interpolate(basis, chunk);
        }
    }

    void solve(Plan.Step step) {
        int length = step.end() - step.start();
        for (int k = 0; k < basis.length; k++) {
            int cell = Grid.cell(basis[k], step.plane());
            load(cell, step.start(), known[k], 0, length);
            if (Grid.partner(cell) != cell) {
                load(Grid.partner(cell), step.start(), other, 0, length);
                kernel.addProduct(known[k], 2, other, length);
            }
        }
        for (int chunk = 0; chunk < Clay.CHUNKS; chunk++) {
            if ((step.unknowns() >> chunk & 1) != 0) {
                java.util.Arrays.fill(own, (byte) 0);
                for (int k = 0; k < basis.length; k++) {
                    kernel.addProduct(own, weights[chunk][k], known[k], length);
                }
                couple(Grid.cell(chunk, step.plane()), step.start(), length);
            }
        }
        solved[step.plane()] = true;
    }

    private void couple(int cell, int rowStart, int rowLength) {
        int start = plan.windows().start(cell);
        int length = plan.windows().end(cell) - start;
        int at = start - rowStart;
        int partner = Grid.partner(cell);
        if (plan.isSource(cell)) {
            load(cell, start, other, at, length);
            kernel.addProduct(own, 1, other, rowLength);
            java.util.Arrays.fill(other, (byte) 0);
            kernel.addProduct(other, Galois.divide(1, 2), own, rowLength);
            store(other, at, partner, start, length);
        } else if (plan.isSource(partner)) {
            load(partner, start, other, at, length);
            kernel.addProduct(own, 2, other, rowLength);
            store(own, at, cell, start, length);
        } else if (solved[Grid.plane(partner)]) {
            load(partner, start, other, at, length);
            kernel.addProduct(other, 2, own, rowLength);
            kernel.addProduct(other, Galois.divide(1, 5) ^ 1, other, rowLength);
            kernel.addProduct(own, 2, other, rowLength);
            store(other, at, partner, start, length);
            store(own, at, cell, start, length);
        } else {
            store(own, at, cell, start, length);
        }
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
