package io.shelby4j.coding;

/** Field arithmetic on rows of bytes. A kernel may run past a length, up to the next multiple of 64. */
interface Kernel {
    String name();

    /** Adds {@code factor * source} to the target. */
    void addProduct(byte[] target, int factor, byte[] source, int length);
}
