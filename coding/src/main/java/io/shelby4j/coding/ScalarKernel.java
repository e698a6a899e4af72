package io.shelby4j.coding;

/** The kernel for JVMs and CPUs without vectors. */
final class ScalarKernel implements Kernel {
    @Override
    public String name() {
        return "scalar";
    }

    @Override
    public void addProduct(byte[] target, int factor, byte[] source, int length) {
        for (int i = 0; i < length; i++) {
            target[i] ^= (byte) Galois.multiply(factor, source[i] & 0xFF);
        }
    }
}
