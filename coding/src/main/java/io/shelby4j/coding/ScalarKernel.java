package io.shelby4j.coding;

/** Looks up one product at a time: for JVMs and CPUs without vectors, and as the measure of the vector kernel. */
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
    public void addDoubled(byte[] target, byte[] x, int length) {
        byte[] doubled = PRODUCTS[2];
        for (int i = 0; i < length; i++) {
            target[i] ^= doubled[x[i] & 0xFF];
        }
    }

    @Override
    public void addProducts(byte[] target, int a, byte[] x, int b, byte[] y, int length) {
        byte[] timesA = PRODUCTS[a];
        byte[] timesB = PRODUCTS[b];
        for (int i = 0; i < length; i++) {
            target[i] ^= (byte) (timesA[x[i] & 0xFF] ^ timesB[y[i] & 0xFF]);
        }
    }
}
