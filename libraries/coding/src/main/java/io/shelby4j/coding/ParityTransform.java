package io.shelby4j.coding;

import java.lang.foreign.MemorySegment;
import java.util.stream.IntStream;

/**
 * Computes a plane's parity with an additive Fourier transform, in 17 multiplications where interpolation takes 60.
 *
 * <p>Let {@code W[n]} be the polynomial of degree n, a power of two, that is 0 at the points below n and 1 at n. It is
 * additive, so across an aligned run of 2n points it has some value {@code w} on the first half and {@code w + 1} on
 * the second. A polynomial {@code A + W[n] B} is therefore {@code A + wB} on the first half, and that plus {@code B} on
 * the second. Splitting like this until the halves are single points turns coefficients into values, and each split can
 * be undone.
 *
 * <p>Points 0 to 7 determine a polynomial of degree below 8. On points 8 to 15, where {@code W[8]} is 1, the plane's
 * polynomial differs from that one by a linear term, which points 8 and 9 determine.
 */
final class ParityTransform {
    /** The row in which chunk 10's value ends up; the other five follow. */
    static final int FIRST_PARITY_ROW = 2;

    private static final int HALF = Clay.CHUNKS / 2;
    /** {@code W[n]} at each point, by n. */
    private static final int[][] W = new int[HALF][Clay.CHUNKS];

    static {
        for (int n = 1; n < HALF; n *= 2) {
            for (int point = 0; point < Clay.CHUNKS; point++) {
                W[n][point] = Galois.interpolate(IntStream.rangeClosed(0, n).toArray(), point)[n];
            }
        }
    }

    private final Kernel kernel;
    private final MemorySegment[] rows;

    /** The rows hold the values at points 0 to 9. */
    ParityTransform(Kernel kernel, MemorySegment[] rows) {
        this.kernel = kernel;
        this.rows = rows;
    }

    void run() {
        toCoefficients(0, HALF);
        split(0, 4, HALF);
        split(0, 2, HALF);
        split(4, 2, HALF + 4);
        join(HALF, 1, HALF);
        // Each pair of rows now holds a linear polynomial. Rows 0 and 1 should equal rows 8 and 9, and every other pair
        // needs the same correction.
        kernel.add(rows[HALF], rows[0]);
        kernel.add(rows[HALF + 1], rows[1]);
        for (int row = FIRST_PARITY_ROW; row < HALF; row += 2) {
            kernel.add(rows[row], rows[HALF]);
            kernel.add(rows[row + 1], rows[HALF + 1]);
            split(row, 1, HALF + row);
        }
    }

    private void toCoefficients(int first, int count) {
        if (count > 1) {
            toCoefficients(first, count / 2);
            toCoefficients(first + count / 2, count / 2);
            join(first, count / 2, first);
        }
    }

    /** Turns 2n rows, which stand for the points from {@code point} on, into n rows for each half of those points. */
    private void split(int first, int n, int point) {
        for (int row = first; row < first + n; row++) {
            kernel.butterfly(rows[row], W[n][point], rows[row + n]);
        }
    }

    /** Undoes {@link #split}. */
    private void join(int first, int n, int point) {
        for (int row = first; row < first + n; row++) {
            if (W[n][point] == 0) {
                kernel.add(rows[row + n], rows[row]);
            } else {
                kernel.undoButterfly(rows[row], W[n][point], rows[row + n]);
            }
        }
    }
}
