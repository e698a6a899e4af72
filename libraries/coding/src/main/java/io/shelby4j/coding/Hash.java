package io.shelby4j.coding;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** A SHA-256 value. Prints as lower-case hex without a prefix. */
public final class Hash {
    public static final int BYTES = 32;

    /** Stands in for the missing right child on a level of odd length. */
    static final Hash FILLER = new Hash(new byte[BYTES]);

    private final byte[] bytes;

    private Hash(byte[] bytes) {
        if (bytes.length != BYTES) {
            throw new IllegalArgumentException("a hash has " + BYTES + " bytes, not " + bytes.length);
        }
        this.bytes = bytes;
    }

    public static Hash of(byte[] bytes) {
        return new Hash(bytes.clone());
    }

    public static Hash fromHex(String hex) {
        return new Hash(HexFormat.of().parseHex(hex));
    }

    /** Takes the next 32 bytes of the buffer. */
    public static Hash read(ByteBuffer source) {
        byte[] bytes = new byte[BYTES];
        source.get(bytes);
        return new Hash(bytes);
    }

    /** Finishes the digest. */
    static Hash from(MessageDigest digest) {
        return new Hash(digest.digest());
    }

    void feed(MessageDigest digest) {
        digest.update(bytes);
    }

    public void writeTo(ByteBuffer target) {
        target.put(bytes);
    }

    public byte[] toBytes() {
        return bytes.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Hash hash && Arrays.equals(bytes, hash.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return HexFormat.of().formatHex(bytes);
    }
}
