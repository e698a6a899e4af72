package io.shelby4j.chain.move;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** SHA3-256, the hash of Aptos addresses and transactions. */
public final class Sha3 {
    private Sha3() {}

    public static byte[] of(byte[]... parts) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA3-256");
            for (byte[] part : parts) {
                digest.update(part);
            }
            return digest.digest();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this JDK has no SHA3-256", e);
        }
    }
}
