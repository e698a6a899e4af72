package io.shelby4j.coding;

import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;

/**
 * Looks up one product at a time. It serves JVMs and CPUs without vectors, and is the reference for testing the vector
 * kernel.
 */
final class ScalarKernel implements Kernel {
    private static final byte[][] PRODUCTS = new byte[256][256];

    static {
        for (int a = 0; a < 256; a++) {
            for (int b = 0; b < 256; b++) {
                PRODUCTS[a][b] = (byte) Galois.multiply(a, b);
            }
        }
    }

    @Override
    public String name() {
        return "scalar";
    }

    @Override
    public void add(MemorySegment target, MemorySegment x) {
        for (long i = 0; i < target.byteSize(); i += Long.BYTES) {
            target.set(JAVA_LONG_UNALIGNED, i, target.get(JAVA_LONG_UNALIGNED, i) ^ x.get(JAVA_LONG_UNALIGNED, i));
        }
    }

    @Override
    public void couple(MemorySegment target, MemorySegment x, MemorySegment y) {
        sum(target, x, PRODUCTS[2], y);
    }

    @Override
    public void addProduct(MemorySegment target, int a, MemorySegment x) {
        sum(target, target, PRODUCTS[a], x);
    }

    private static void sum(MemorySegment target, MemorySegment x, byte[] products, MemorySegment y) {
        for (long i = 0; i < target.byteSize(); i += Long.BYTES) {
            long factors = y.get(JAVA_LONG_UNALIGNED, i);
            long sum = x.get(JAVA_LONG_UNALIGNED, i);
            for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
                sum ^= (products[(int) (factors >>> shift) & 0xFF] & 0xFFL) << shift;
            }
            target.set(JAVA_LONG_UNALIGNED, i, sum);
        }
    }
}
