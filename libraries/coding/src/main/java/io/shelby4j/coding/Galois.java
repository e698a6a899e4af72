package io.shelby4j.coding;

/** Arithmetic in GF(2^8) modulo x^8 + x^4 + x^3 + x^2 + 1. Addition and subtraction are both XOR. */
final class Galois {
    static final int POLYNOMIAL = 0x11D;

    private static final int ORDER = 255;
    private static final int[] POWER = new int[2 * ORDER];
    private static final int[] LOG = new int[ORDER + 1];

    static {
        int value = 1;
        for (int exponent = 0; exponent < ORDER; exponent++) {
            POWER[exponent] = value;
            POWER[exponent + ORDER] = value;
            LOG[value] = exponent;
            value = value < 0x80 ? value << 1 : (value << 1) ^ POLYNOMIAL;
        }
    }

    private Galois() {}

    static int multiply(int a, int b) {
        return a == 0 || b == 0 ? 0 : POWER[LOG[a] + LOG[b]];
    }

    /** The divisor is not zero. */
    static int divide(int a, int b) {
        return a == 0 ? 0 : POWER[LOG[a] + ORDER - LOG[b]];
    }

    /**
     * Returns the Lagrange weights. For any polynomial P of degree below the number of points, {@code P(at)} is the sum
     * of {@code weight[k] * P(points[k])}.
     */
    static int[] interpolate(int[] points, int at) {
        int[] weights = new int[points.length];
        for (int k = 0; k < points.length; k++) {
            int weight = 1;
            for (int other : points) {
                if (other != points[k]) {
                    weight = multiply(weight, divide(at ^ other, points[k] ^ other));
                }
            }
            weights[k] = weight;
        }
        return weights;
    }
}
