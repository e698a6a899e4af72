package io.shelby4j.coding;

import static jdk.incubator.vector.ByteVector.fromArray;
import static jdk.incubator.vector.ByteVector.fromMemorySegment;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * Multiplies by looking up each half of a byte in a table of 16 products, which fits a register.
 *
 * <p>The JIT compiler keeps vectors in registers only if their width is a constant, so a JVM has a single width: the
 * CPU's, or that in the system property {@code shelby4j.vectorBits} (128, 256 or 512). The loops are written out for
 * the same reason: a vector that passes through a field, or through a method that is not inlined, lands on the heap.
 * High nibbles are shifted as ints, because x86 cannot shift bytes.
 */
final class VectorKernel implements Kernel {
    private static final int NATIVE_BITS = ByteVector.SPECIES_PREFERRED.vectorBitSize();
    private static final int BITS = Integer.getInteger("shelby4j.vectorBits", Math.clamp(NATIVE_BITS, 128, 512));
    private static final VectorSpecies<Byte> WIDE = VectorSpecies.of(byte.class, VectorShape.forBitSize(BITS));
    /**
     * AVX2 has no byte shuffle across 256 bits, and two 128-bit lookups are faster than the five instructions that
     * emulate one.
     */
    private static final VectorSpecies<Byte> LOOKUP = BITS == 256 ? ByteVector.SPECIES_128 : WIDE;

    private static final ByteOrder ORDER = ByteOrder.nativeOrder();

    // A lookup wraps its index and the tables repeat every 16 lanes, so only the low four bits of an index count.
    private static final byte[][] LOW_PRODUCTS = new byte[256][LOOKUP.length()];
    private static final byte[][] HIGH_PRODUCTS = new byte[256][LOOKUP.length()];

    static {
        for (int factor = 0; factor < 256; factor++) {
            for (int lane = 0; lane < LOOKUP.length(); lane++) {
                LOW_PRODUCTS[factor][lane] = (byte) Galois.multiply(factor, lane % 16);
                HIGH_PRODUCTS[factor][lane] = (byte) Galois.multiply(factor, lane % 16 * 16);
            }
        }
    }

    static boolean isSupported() {
        return NATIVE_BITS >= 128;
    }

    @Override
    public String name() {
        return "Vector API, " + BITS + " bits";
    }

    @Override
    public boolean multipliesCheaply() {
        return BITS == 512;
    }

    @Override
    public void add(MemorySegment target, MemorySegment x) {
        for (long i = 0; i < target.byteSize(); i += WIDE.length()) {
            fromMemorySegment(WIDE, target, i, ORDER)
                    .lanewise(XOR, fromMemorySegment(WIDE, x, i, ORDER))
                    .intoMemorySegment(target, i, ORDER);
        }
    }

    @Override
    public void couple(MemorySegment target, MemorySegment x, MemorySegment y) {
        ByteVector zero = ByteVector.zero(WIDE);
        for (long i = 0; i < target.byteSize(); i += WIDE.length()) {
            ByteVector ys = fromMemorySegment(WIDE, y, i, ORDER);
            ByteVector doubled = ys.add(ys).lanewise(XOR, zero.blend((byte) Galois.POLYNOMIAL, ys.lt(zero)));
            fromMemorySegment(WIDE, x, i, ORDER).lanewise(XOR, doubled).intoMemorySegment(target, i, ORDER);
        }
    }

    @Override
    public void addProduct(MemorySegment target, int a, MemorySegment x) {
        ByteVector aLow = fromArray(LOOKUP, LOW_PRODUCTS[a], 0);
        ByteVector aHigh = fromArray(LOOKUP, HIGH_PRODUCTS[a], 0);
        for (long i = 0; i < target.byteSize(); i += LOOKUP.length()) {
            ByteVector xLow = fromMemorySegment(LOOKUP, x, i, ORDER);
            ByteVector xHigh = xLow.reinterpretAsInts().lanewise(LSHR, 4).reinterpretAsBytes();
            fromMemorySegment(LOOKUP, target, i, ORDER)
                    .lanewise(XOR, xLow.selectFrom(aLow).lanewise(XOR, xHigh.selectFrom(aHigh)))
                    .intoMemorySegment(target, i, ORDER);
        }
    }

    @Override
    public void butterfly(MemorySegment x, int a, MemorySegment y) {
        ByteVector aLow = fromArray(LOOKUP, LOW_PRODUCTS[a], 0);
        ByteVector aHigh = fromArray(LOOKUP, HIGH_PRODUCTS[a], 0);
        for (long i = 0; i < x.byteSize(); i += LOOKUP.length()) {
            ByteVector yLow = fromMemorySegment(LOOKUP, y, i, ORDER);
            ByteVector yHigh = yLow.reinterpretAsInts().lanewise(LSHR, 4).reinterpretAsBytes();
            ByteVector sum = fromMemorySegment(LOOKUP, x, i, ORDER)
                    .lanewise(XOR, yLow.selectFrom(aLow).lanewise(XOR, yHigh.selectFrom(aHigh)));
            sum.intoMemorySegment(x, i, ORDER);
            sum.lanewise(XOR, yLow).intoMemorySegment(y, i, ORDER);
        }
    }

    @Override
    public void undoButterfly(MemorySegment x, int a, MemorySegment y) {
        ByteVector aLow = fromArray(LOOKUP, LOW_PRODUCTS[a], 0);
        ByteVector aHigh = fromArray(LOOKUP, HIGH_PRODUCTS[a], 0);
        for (long i = 0; i < x.byteSize(); i += LOOKUP.length()) {
            ByteVector xs = fromMemorySegment(LOOKUP, x, i, ORDER);
            ByteVector yLow = fromMemorySegment(LOOKUP, y, i, ORDER).lanewise(XOR, xs);
            ByteVector yHigh = yLow.reinterpretAsInts().lanewise(LSHR, 4).reinterpretAsBytes();
            yLow.intoMemorySegment(y, i, ORDER);
            xs.lanewise(XOR, yLow.selectFrom(aLow).lanewise(XOR, yHigh.selectFrom(aHigh)))
                    .intoMemorySegment(x, i, ORDER);
        }
    }

    @Override
    public void addProducts(
            MemorySegment[] targets, int from, int to, int[] a, MemorySegment x, int[] b, MemorySegment y) {
        int next = from;
        for (; next + 3 <= to; next += 3) {
            addProductsToThree(targets, next, a, x, b, y);
        }
        Kernel.super.addProducts(targets, next, to, a, x, b, y);
    }

    /**
     * The hot loop of decoding. It handles three targets because their twelve tables and four operands fill the 16
     * registers.
     */
    private static void addProductsToThree(
            MemorySegment[] targets, int first, int[] a, MemorySegment x, int[] b, MemorySegment y) {
        MemorySegment target0 = targets[first];
        MemorySegment target1 = targets[first + 1];
        MemorySegment target2 = targets[first + 2];
        ByteVector aLow0 = fromArray(LOOKUP, LOW_PRODUCTS[a[first]], 0);
        ByteVector aHigh0 = fromArray(LOOKUP, HIGH_PRODUCTS[a[first]], 0);
        ByteVector bLow0 = fromArray(LOOKUP, LOW_PRODUCTS[b[first]], 0);
        ByteVector bHigh0 = fromArray(LOOKUP, HIGH_PRODUCTS[b[first]], 0);
        ByteVector aLow1 = fromArray(LOOKUP, LOW_PRODUCTS[a[first + 1]], 0);
        ByteVector aHigh1 = fromArray(LOOKUP, HIGH_PRODUCTS[a[first + 1]], 0);
        ByteVector bLow1 = fromArray(LOOKUP, LOW_PRODUCTS[b[first + 1]], 0);
        ByteVector bHigh1 = fromArray(LOOKUP, HIGH_PRODUCTS[b[first + 1]], 0);
        ByteVector aLow2 = fromArray(LOOKUP, LOW_PRODUCTS[a[first + 2]], 0);
        ByteVector aHigh2 = fromArray(LOOKUP, HIGH_PRODUCTS[a[first + 2]], 0);
        ByteVector bLow2 = fromArray(LOOKUP, LOW_PRODUCTS[b[first + 2]], 0);
        ByteVector bHigh2 = fromArray(LOOKUP, HIGH_PRODUCTS[b[first + 2]], 0);
        for (long i = 0; i < x.byteSize(); i += LOOKUP.length()) {
            ByteVector xLow = fromMemorySegment(LOOKUP, x, i, ORDER);
            ByteVector xHigh = xLow.reinterpretAsInts().lanewise(LSHR, 4).reinterpretAsBytes();
            ByteVector yLow = fromMemorySegment(LOOKUP, y, i, ORDER);
            ByteVector yHigh = yLow.reinterpretAsInts().lanewise(LSHR, 4).reinterpretAsBytes();
            fromMemorySegment(LOOKUP, target0, i, ORDER)
                    .lanewise(XOR, xLow.selectFrom(aLow0).lanewise(XOR, xHigh.selectFrom(aHigh0)))
                    .lanewise(XOR, yLow.selectFrom(bLow0).lanewise(XOR, yHigh.selectFrom(bHigh0)))
                    .intoMemorySegment(target0, i, ORDER);
            fromMemorySegment(LOOKUP, target1, i, ORDER)
                    .lanewise(XOR, xLow.selectFrom(aLow1).lanewise(XOR, xHigh.selectFrom(aHigh1)))
                    .lanewise(XOR, yLow.selectFrom(bLow1).lanewise(XOR, yHigh.selectFrom(bHigh1)))
                    .intoMemorySegment(target1, i, ORDER);
            fromMemorySegment(LOOKUP, target2, i, ORDER)
                    .lanewise(XOR, xLow.selectFrom(aLow2).lanewise(XOR, xHigh.selectFrom(aHigh2)))
                    .lanewise(XOR, yLow.selectFrom(bLow2).lanewise(XOR, yHigh.selectFrom(bHigh2)))
                    .intoMemorySegment(target2, i, ORDER);
        }
    }
}
