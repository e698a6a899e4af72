package io.shelby4j.coding;

import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * Multiplies by looking up each half of a byte in a table of 16 products, which fits a register.
 *
 * <p>The JIT compiler keeps vectors in registers only if their width is a constant, so a JVM has a single width. The
 * system property {@code shelby4j.vectorBits} (128, 256 or 512) overrides the choice. The loops are written out for
 * the same reason: a vector that passes through a field, or through a method that is not inlined, lands on the heap.
 * High nibbles are shifted as ints, because x86 cannot shift bytes.
 */
final class VectorKernel implements Kernel {
    private static final int NATIVE_BITS = ByteVector.SPECIES_PREFERRED.vectorBitSize();
    private static final int BITS = Integer.getInteger("shelby4j.vectorBits", fastestBits());
    private static final VectorSpecies<Byte> SPECIES = VectorSpecies.of(byte.class, VectorShape.forBitSize(BITS));
    private static final int LANES = SPECIES.length();

    // A lookup wraps its index and the tables repeat every 16 lanes, so only the low four bits of an index count.
    private static final byte[][] LOW_PRODUCTS = new byte[256][LANES];
    private static final byte[][] HIGH_PRODUCTS = new byte[256][LANES];

    static {
        for (int factor = 0; factor < 256; factor++) {
            for (int lane = 0; lane < LANES; lane++) {
                int nibble = lane % 16;
                LOW_PRODUCTS[factor][lane] = (byte) Galois.multiply(factor, nibble);
                HIGH_PRODUCTS[factor][lane] = (byte) Galois.multiply(factor, nibble << 4);
            }
        }
    }

    static boolean isSupported() {
        return NATIVE_BITS >= 128;
    }

    /** AVX2 has no lookup across 256 bits. The JIT compiler builds one from five instructions, which is slower. */
    private static int fastestBits() {
        boolean avx2 = NATIVE_BITS == 256 && !"aarch64".equals(System.getProperty("os.arch"));
        return avx2 ? 128 : Math.clamp(NATIVE_BITS, 128, 512);
    }

    @Override
    public String name() {
        return "Vector API, " + BITS + " bits";
    }

    @Override
    public void addDoubled(byte[] target, byte[] x, int length) {
        ByteVector zero = ByteVector.zero(SPECIES);
        for (int i = 0; i < length; i += LANES) {
            ByteVector value = ByteVector.fromArray(SPECIES, x, i);
            ByteVector doubled = value.add(value).lanewise(XOR, zero.blend((byte) Galois.POLYNOMIAL, value.lt(zero)));
            ByteVector.fromArray(SPECIES, target, i).lanewise(XOR, doubled).intoArray(target, i);
        }
    }

    @Override
    public void addProducts(byte[] target, int a, byte[] x, int b, byte[] y, int length) {
        ByteVector aLow = ByteVector.fromArray(SPECIES, LOW_PRODUCTS[a], 0);
        ByteVector aHigh = ByteVector.fromArray(SPECIES, HIGH_PRODUCTS[a], 0);
        ByteVector bLow = ByteVector.fromArray(SPECIES, LOW_PRODUCTS[b], 0);
        ByteVector bHigh = ByteVector.fromArray(SPECIES, HIGH_PRODUCTS[b], 0);
        for (int i = 0; i < length; i += LANES) {
            ByteVector xLow = ByteVector.fromArray(SPECIES, x, i);
            ByteVector xHigh = xLow.reinterpretAsInts().lanewise(LSHR, 4).reinterpretAsBytes();
            ByteVector yLow = ByteVector.fromArray(SPECIES, y, i);
            ByteVector yHigh = yLow.reinterpretAsInts().lanewise(LSHR, 4).reinterpretAsBytes();
            ByteVector.fromArray(SPECIES, target, i)
                    .lanewise(XOR, xLow.selectFrom(aLow).lanewise(XOR, xHigh.selectFrom(aHigh)))
                    .lanewise(XOR, yLow.selectFrom(bLow).lanewise(XOR, yHigh.selectFrom(bHigh)))
                    .intoArray(target, i);
        }
    }

    @Override
    public void addProducts(byte[][] targets, int count, int[] a, byte[] x, int[] b, byte[] y, int length) {
        int done = 0;
        for (; done + 3 <= count; done += 3) {
            addProductsToThree(targets, done, a, x, b, y, length);
        }
        for (; done < count; done++) {
            addProducts(targets[done], a[done], x, b[done], y, length);
        }
    }

    /** The hot loop. Its twelve tables and four nibbles are as much as 16 registers hold. */
    private static void addProductsToThree(
            byte[][] targets, int first, int[] a, byte[] x, int[] b, byte[] y, int length) {
        byte[] target0 = targets[first];
        byte[] target1 = targets[first + 1];
        byte[] target2 = targets[first + 2];
        ByteVector aLow0 = ByteVector.fromArray(SPECIES, LOW_PRODUCTS[a[first]], 0);
        ByteVector aHigh0 = ByteVector.fromArray(SPECIES, HIGH_PRODUCTS[a[first]], 0);
        ByteVector bLow0 = ByteVector.fromArray(SPECIES, LOW_PRODUCTS[b[first]], 0);
        ByteVector bHigh0 = ByteVector.fromArray(SPECIES, HIGH_PRODUCTS[b[first]], 0);
        ByteVector aLow1 = ByteVector.fromArray(SPECIES, LOW_PRODUCTS[a[first + 1]], 0);
        ByteVector aHigh1 = ByteVector.fromArray(SPECIES, HIGH_PRODUCTS[a[first + 1]], 0);
        ByteVector bLow1 = ByteVector.fromArray(SPECIES, LOW_PRODUCTS[b[first + 1]], 0);
        ByteVector bHigh1 = ByteVector.fromArray(SPECIES, HIGH_PRODUCTS[b[first + 1]], 0);
        ByteVector aLow2 = ByteVector.fromArray(SPECIES, LOW_PRODUCTS[a[first + 2]], 0);
        ByteVector aHigh2 = ByteVector.fromArray(SPECIES, HIGH_PRODUCTS[a[first + 2]], 0);
        ByteVector bLow2 = ByteVector.fromArray(SPECIES, LOW_PRODUCTS[b[first + 2]], 0);
        ByteVector bHigh2 = ByteVector.fromArray(SPECIES, HIGH_PRODUCTS[b[first + 2]], 0);
        for (int i = 0; i < length; i += LANES) {
            ByteVector xLow = ByteVector.fromArray(SPECIES, x, i);
            ByteVector xHigh = xLow.reinterpretAsInts().lanewise(LSHR, 4).reinterpretAsBytes();
            ByteVector yLow = ByteVector.fromArray(SPECIES, y, i);
            ByteVector yHigh = yLow.reinterpretAsInts().lanewise(LSHR, 4).reinterpretAsBytes();
            ByteVector.fromArray(SPECIES, target0, i)
                    .lanewise(XOR, xLow.selectFrom(aLow0).lanewise(XOR, xHigh.selectFrom(aHigh0)))
                    .lanewise(XOR, yLow.selectFrom(bLow0).lanewise(XOR, yHigh.selectFrom(bHigh0)))
                    .intoArray(target0, i);
            ByteVector.fromArray(SPECIES, target1, i)
                    .lanewise(XOR, xLow.selectFrom(aLow1).lanewise(XOR, xHigh.selectFrom(aHigh1)))
                    .lanewise(XOR, yLow.selectFrom(bLow1).lanewise(XOR, yHigh.selectFrom(bHigh1)))
                    .intoArray(target1, i);
            ByteVector.fromArray(SPECIES, target2, i)
                    .lanewise(XOR, xLow.selectFrom(aLow2).lanewise(XOR, xHigh.selectFrom(aHigh2)))
                    .lanewise(XOR, yLow.selectFrom(bLow2).lanewise(XOR, yHigh.selectFrom(bHigh2)))
                    .intoArray(target2, i);
        }
    }
}
