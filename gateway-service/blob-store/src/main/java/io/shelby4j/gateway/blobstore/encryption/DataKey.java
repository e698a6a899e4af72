package io.shelby4j.gateway.blobstore.encryption;

import io.shelby4j.gateway.blobstore.transfer.Authenticator;
import io.shelby4j.host.ArrayPool;
import io.shelby4j.protocol.BlobLayout;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Optional;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The key of one blob. A blob is encrypted with AES-256-GCM in segments of 16 KiB, including the tag. A segment's nonce
 * is its number, so segments cannot be swapped, and a key must never encrypt a second blob.
 *
 * <p>Every chunk's length is a multiple of 16 KiB, so no segment spans two providers. Each provider's answer can
 * therefore be checked by itself, without a Merkle proof, and a wrong answer identifies the provider that sent it.
 */
public final class DataKey implements Authenticator {
    public static final int SEGMENT_BYTES = BlobLayout.BLOCK_BYTES;
    private static final int TAG_BYTES = 16;
    public static final int PLAIN_SEGMENT_BYTES = SEGMENT_BYTES - TAG_BYTES;
    private static final int NONCE_BYTES = 12;
    private static final int KEY_BYTES = 32;

    private final SecretKeySpec key;

    DataKey(byte[] key) {
        this.key = new SecretKeySpec(key, "AES");
    }

    public static DataKey generate() {
        return new DataKey(Crypto.random(KEY_BYTES));
    }

    public static DataKey unwrap(MasterKeys masterKeys, byte[] wrapped) {
        return new DataKey(masterKeys.decrypt(wrapped));
    }

    public byte[] wrap(MasterKeys masterKeys) {
        return masterKeys.encrypt(key.getEncoded());
    }

    public static long storedSize(long plainSize) {
        return plainSize + Math.ceilDiv(plainSize, PLAIN_SEGMENT_BYTES) * TAG_BYTES;
    }

    /**
     * Encrypts consecutive segments into {@code stored}, and returns their encrypted length. Only a blob's last segment
     * may be short.
     */
    public int encrypt(long firstSegment, byte[] plain, int length, byte[] stored) {
        try {
            return transform(Cipher.ENCRYPT_MODE, firstSegment, plain, length, PLAIN_SEGMENT_BYTES, stored);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Encrypts each buffer as one segment, after padding it with zeros to the full length. */
    public void encryptPadded(long firstSegment, List<ByteBuffer> plain, byte[] stored) {
        Cipher cipher = Crypto.cipher("AES/GCM/NoPadding");
        try {
            for (int i = 0; i < plain.size(); i++) {
                ByteBuffer segment = plain.get(i);
                if (segment.remaining() < PLAIN_SEGMENT_BYTES) {
                    segment = ByteBuffer.allocate(PLAIN_SEGMENT_BYTES)
                            .put(segment.duplicate())
                            .clear();
                }
                start(cipher, Cipher.ENCRYPT_MODE, firstSegment + i);
                cipher.doFinal(
                        segment.array(),
                        segment.arrayOffset() + segment.position(),
                        PLAIN_SEGMENT_BYTES,
                        stored,
                        i * SEGMENT_BYTES);
            }
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * Decrypts the segments that start at this offset of the blob. Returns nothing if any of them fails authentication.
     */
    @Override
    public Optional<byte[]> open(long storedOffset, byte[] stored) {
        int lastBytes = stored.length % SEGMENT_BYTES;
        if (lastBytes > 0 && lastBytes < TAG_BYTES) {
            return Optional.empty();
        }
        byte[] plain = ArrayPool.take(openedLength(stored.length));
        try {
            transform(Cipher.DECRYPT_MODE, storedOffset / SEGMENT_BYTES, stored, stored.length, SEGMENT_BYTES, plain);
            return Optional.of(plain);
        } catch (AEADBadTagException _) {
            return Optional.empty();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public int openedLength(int storedLength) {
        return storedLength - Math.ceilDiv(storedLength, SEGMENT_BYTES) * TAG_BYTES;
    }

    private int transform(int mode, long firstSegment, byte[] input, int length, int step, byte[] output)
            throws GeneralSecurityException {
        Cipher cipher = Crypto.cipher("AES/GCM/NoPadding");

        long segment = firstSegment;
        int written = 0;
        for (int offset = 0; offset < length; offset += step) {
            start(cipher, mode, segment++);
            written += cipher.doFinal(input, offset, Math.min(step, length - offset), output, written);
        }
        return written;
    }

    private void start(Cipher cipher, int mode, long segment) throws GeneralSecurityException {
        byte[] nonce = ByteBuffer.allocate(NONCE_BYTES)
                .putLong(NONCE_BYTES - Long.BYTES, segment)
                .array();
        cipher.init(mode, key, new GCMParameterSpec(TAG_BYTES * Byte.SIZE, nonce));
    }
}
