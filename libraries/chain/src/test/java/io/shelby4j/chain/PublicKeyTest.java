package io.shelby4j.chain;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.security.MessageDigest;
import java.util.List;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.bouncycastle.util.Arrays;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;

/** Signatures that a key's owner can craft so that a lenient verifier and Aptos disagree. */
class PublicKeyTest {
    private static final BigInteger FIELD = BigInteger.TWO.pow(255).subtract(BigInteger.valueOf(19));
    private static final BigInteger ORDER =
            BigInteger.TWO.pow(252).add(new BigInteger("27742317777372353535851937790883648493"));
    private static final byte[] MESSAGE = {1, 2, 3};
    /** The base point, which serves as both the key and the signature's point, with 1 as the secret of each. */
    private static final byte[] BASE = bytes(BigInteger.valueOf(4)
            .multiply(BigInteger.valueOf(5).modInverse(FIELD))
            .mod(FIELD));

    private static final byte[] NEUTRAL = bytes(BigInteger.ONE);
    private static final byte[] OF_ORDER_TWO = bytes(FIELD.subtract(BigInteger.ONE));
    /** Adding the point of order two negates both coordinates. */
    private static final byte[] BASE_PLUS_ORDER_TWO =
            bytes(FIELD.subtract(number(BASE)).setBit(255));

    @Test
    void anOrdinarySignatureVerifies() throws Exception {
        assertThat(PublicKey.of(BASE).verifies(MESSAGE, sign(BASE, 1, BASE, 1))).isTrue();
    }

    @Test
    void aPartOfSmallOrderInTheSignatureIsRefused() throws Exception {
        for (byte[] signature : List.of(
                sign(BASE, 1, NEUTRAL, 0), sign(BASE, 1, OF_ORDER_TWO, 0), sign(BASE, 1, BASE_PLUS_ORDER_TWO, 1))) {
            assertThat(Ed25519.verify(signature, 0, BASE, 0, MESSAGE, 0, MESSAGE.length))
                    .as("by the lenient rule")
                    .isTrue();
            assertThat(PublicKey.of(BASE).verifies(MESSAGE, signature)).isFalse();
        }
    }

    @Test
    void aPartOfSmallOrderInTheKeyIsRefused() throws Exception {
        assertThat(PublicKey.of(NEUTRAL).verifies(MESSAGE, sign(NEUTRAL, 0, BASE, 1)))
                .isFalse();
        assertThat(PublicKey.of(BASE_PLUS_ORDER_TWO).verifies(MESSAGE, sign(BASE_PLUS_ORDER_TWO, 1, BASE, 1)))
                .isFalse();
    }

    private static byte[] sign(byte[] key, int secret, byte[] point, int nonce) throws Exception {
        BigInteger hash = number(MessageDigest.getInstance("SHA-512").digest(Arrays.concatenate(point, key, MESSAGE)));
        return Arrays.concatenate(
                point,
                bytes(hash.multiply(BigInteger.valueOf(secret))
                        .add(BigInteger.valueOf(nonce))
                        .mod(ORDER)));
    }

    private static BigInteger number(byte[] littleEndian) {
        return new BigInteger(1, Arrays.reverse(littleEndian));
    }

    private static byte[] bytes(BigInteger number) {
        return Arrays.reverse(BigIntegers.asUnsignedByteArray(32, number));
    }
}
