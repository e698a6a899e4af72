package io.shelby4j.gateway.blobstore.encryption;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * A key that the client sends with each request and the gateway never stores (SSE-C). It adds an inner layer of
 * AES-256-CTR, which keeps lengths and offsets as they are; the blob's own encryption around it supplies integrity.
 */
public final class CustomerKey {
    private static final int SALT_BYTES = 16;
    private static final int AES_BLOCK_BYTES = 16;

    private final byte[] key;

    public CustomerKey(byte[] key) {
        this.key = key.clone();
    }

    public static byte[] newSalt() {
        return Crypto.random(SALT_BYTES);
    }

    /** Returns a salted hash of the key to store. It lets the key be recognised, but not recovered. */
    public String newFingerprint() {
        return fingerprint(newSalt());
    }

    public boolean matches(String fingerprint) {
        byte[] salt = HexFormat.of().parseHex(fingerprint, 0, 2 * SALT_BYTES);
        return MessageDigest.isEqual(fingerprint(salt).getBytes(US_ASCII), fingerprint.getBytes(US_ASCII));
    }

    private String fingerprint(byte[] salt) {
        return HexFormat.of().formatHex(salt) + HexFormat.of().formatHex(Crypto.hmacSha256(key, salt));
    }

    /** Encrypts or decrypts, in place, bytes that stand at {@code position} of the stream with this salt. */
    public void apply(byte[] salt, long position, byte[] bytes, int offset, int length) {
        byte[] counter = ByteBuffer.allocate(AES_BLOCK_BYTES)
                .putLong(Long.BYTES, position / AES_BLOCK_BYTES)
                .array();
        try {
            Cipher cipher = Crypto.cipher("AES/CTR/NoPadding");
            cipher.init(
                    Cipher.ENCRYPT_MODE,
                    new SecretKeySpec(Crypto.hmacSha256(key, salt), "AES"),
                    new IvParameterSpec(counter));
            cipher.update(new byte[(int) (position % AES_BLOCK_BYTES)]);
            cipher.doFinal(bytes, offset, length, bytes, offset);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
