package io.shelby4j.coding;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Multiplies by looking up each half of a byte in a table that fits a register. */
final class VectorKernel implements Kernel {
    private static final VectorSpecies<Byte> SPECIES = ByteVector.SPECIES_PREFERRED;
    private static final byte[][] LOW = new byte[256][64];
    private static final byte[][] HIGH = new byte[256][64];

    static {
        for (int factor = 0; factor < 256; factor++) {
            for (int nibble = 0; nibble < 16; nibble++) {
                LOW[factor][nibble] = (byte) Galois.multiply(factor, nibble);
                HIGH[factor][nibble] = (byte) Galois.multiply(factor, nibble << 4);
            }
        }
    }

    static boolean isSupported() {
        return SPECIES.vectorBitSize() >= 128 && SPECIES.vectorBitSize() <= 512;
    }

    @Override
    public String name() {
        return "Vector API, " + SPECIES.vectorBitSize() + " bits";
    }

    @Override
    public void addProduct(byte[] target, int factor, byte[] source, int length) {
        ByteVector low = ByteVector.fromArray(SPECIES, LOW[factor], 0);
        ByteVector high = ByteVector.fromArray(SPECIES, HIGH[factor], 0);
        for (int i = 0; i < length; i += SPECIES.length()) {
            ByteVector x = ByteVector.fromArray(SPECIES, source, i);
            ByteVector.fromArray(SPECIES, target, i)
                    .lanewise(VectorOperators.XOR, x.and((byte) 15).selectFrom(low))
                    .lanewise(
                            VectorOperators.XOR,
                            x.lanewise(VectorOperators.LSHR, 4).selectFrom(high))
                    .intoArray(target, i);
        }
    }
}
