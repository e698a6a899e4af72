package io.shelby4j.coding;

/**
 * Field arithmetic on rows of bytes. Each byte position is worked on its own, so a target may also be an operand. A row
 * is a multiple of 64 bytes long, and a kernel may run on from {@code length} to the next such multiple.
 */
interface Kernel {
    static Kernel fastest() {
        boolean loaded = ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
        return loaded && VectorKernel.isSupported() ? new VectorKernel() : new ScalarKernel();
    }

    String name();

    /** {@code target += 2x} */
    void addDoubled(byte[] target, byte[] x, int length);

    /** {@code target += ax + by} */
    void addProducts(byte[] target, int a, byte[] x, int b, byte[] y, int length);

    /** {@code targets[i] += a[i]x + b[i]y}, for the first {@code count} targets, none of which is an operand. */
    default void addProducts(byte[][] targets, int count, int[] a, byte[] x, int[] b, byte[] y, int length) {
        for (int i = 0; i < count; i++) {
            addProducts(targets[i], a[i], x, b[i], y, length);
        }
    }

    /** {@code target = a * target + by} */
    default void combine(byte[] target, int a, int b, byte[] y, int length) {
        addProducts(target, a ^ 1, target, b, y, length);
    }
}
