package io.shelby4j.coding;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** Computes the nodes of a Merkle tree. Not thread-safe. */
final class Hasher {
    private final MessageDigest digest;
    private final byte[] sample = new byte[Merkle.SAMPLE_BYTES];

    Hasher() {
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    Hash parent(Hash left, Hash right) {
        left.feed(digest);
        right.feed(digest);
        return Hash.from(digest);
    }

    /**
     * Returns the root of the subtree over {@code length} bytes from {@code offset}. The length is 1 KiB times a power
     * of two.
     */
    Hash subtree(MemorySegment bytes, long offset, int length) {
        if (length > sample.length) {
            int half = length / 2;
            return parent(subtree(bytes, offset, half), subtree(bytes, offset + half, half));
        }
        MemorySegment.copy(bytes, JAVA_BYTE, offset, sample, 0, sample.length);
        digest.update(sample);
        return Hash.from(digest);
    }
}
