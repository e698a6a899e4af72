package io.shelby4j.coding;

import java.lang.foreign.MemorySegment;

/**
 * Field arithmetic on rows of bytes. Rows are native segments of one length, a multiple of {@link #STRIDE_BYTES}. Each
 * byte position is worked on its own, so a target may also be an operand.
 */
interface Kernel {
    /** The size of the widest vector. */
    int STRIDE_BYTES = 64;

    static Kernel fastest() {
        boolean wanted = Integer.getInteger("shelby4j.vectorBits", -1) != 0;
        return wanted && VectorModule.load() && VectorKernel.isSupported() ? new VectorKernel() : new ScalarKernel();
    }

    String name();

    /**
     * Whether 60 multiplications summed in registers are faster than {@link ParityTransform}'s many passes over the
     * rows.
     */
    default boolean multipliesCheaply() {
        return false;
    }

    /** {@code target += x} */
    void add(MemorySegment target, MemorySegment x);

    /** {@code target = x + 2y} */
    void couple(MemorySegment target, MemorySegment x, MemorySegment y);

    /** {@code target += ax} */
    void addProduct(MemorySegment target, int a, MemorySegment x);

    /** {@code targets[i] += a[i]x + b[i]y}, for i from {@code from} up to {@code to}. No target is an operand. */
    default void addProducts(
            MemorySegment[] targets, int from, int to, int[] a, MemorySegment x, int[] b, MemorySegment y) {
        for (int i = from; i < to; i++) {
            addProduct(targets[i], a[i], x);
            addProduct(targets[i], b[i], y);
        }
    }

    /** {@code x += ay}, and then {@code y += x} */
    default void butterfly(MemorySegment x, int a, MemorySegment y) {
        addProduct(x, a, y);
        add(y, x);
    }

    /** Undoes {@link #butterfly}. */
    default void undoButterfly(MemorySegment x, int a, MemorySegment y) {
        add(y, x);
        addProduct(x, a, y);
    }

    /** {@code target *= a} */
    default void scale(MemorySegment target, int a) {
        addProduct(target, a ^ 1, target);
    }
}
