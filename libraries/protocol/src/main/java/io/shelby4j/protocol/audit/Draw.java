package io.shelby4j.protocol.audit;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/**
 * Derives independent random numbers from one of the chain's seeds. Each number is identified by a <i>path</i>, a list
 * of integers that is hashed with the seed.
 */
public final class Draw {
    // The first element of a path says what the number is for.
    static final long COMMITTEE = 0;
    static final long CHUNK = 1;
    static final long SAMPLE = 2;
    static final long AUDITOR = 3;
    static final long ENTRY = 4;

    private Draw() {}

    /** The first eight bytes of the SHA-256 of the seed and the path, all little-endian, modulo the bound. */
    public static long below(long bound, long seed, long... path) {
        ByteBuffer input = ByteBuffer.allocate(Long.BYTES * (1 + path.length)).order(ByteOrder.LITTLE_ENDIAN);
        input.asLongBuffer().put(seed).put(path);
        try {
            ByteBuffer hash =
                    ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(input.array()));
            return Long.remainderUnsigned(hash.order(ByteOrder.LITTLE_ENDIAN).getLong(), bound);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }
}
