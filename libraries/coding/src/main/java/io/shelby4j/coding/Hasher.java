package io.shelby4j.coding;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.security.DigestException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** Computes the nodes of a Merkle tree. Not thread-safe. */
final class Hasher {
    private final MessageDigest digest;

    /** Holds the bytes of a subtree, and then each level of its nodes in turn. */
    private byte[] scratch = new byte[0];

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

    /** Returns the root of the subtree over {@code length} bytes from {@code offset}. The length is 1 KiB times a power of two. */
    Hash subtree(MemorySegment bytes, long offset, int length) {
        if (scratch.length < length) {
            scratch = new byte[length];
        }
        MemorySegment.copy(bytes, JAVA_BYTE, offset, scratch, 0, length);
        int nodes = length / Merkle.SAMPLE_BYTES;
        reduce(nodes, Merkle.SAMPLE_BYTES);
        while (nodes > 1) {
            nodes /= 2;
            reduce(nodes, 2 * Hash.BYTES);
        }
        return Hash.read(ByteBuffer.wrap(scratch));
    }

    /** Replaces consecutive inputs with their hashes. */
    private void reduce(int inputs, int inputBytes) {
        try {
            for (int i = 0; i < inputs; i++) {
                digest.update(scratch, i * inputBytes, inputBytes);
                digest.digest(scratch, i * Hash.BYTES, Hash.BYTES);
            }
        } catch (DigestException e) {
            throw new IllegalStateException(e);
        }
    }
}
