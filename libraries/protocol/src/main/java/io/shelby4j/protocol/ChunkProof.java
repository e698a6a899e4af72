package io.shelby4j.protocol;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.coding.RangeProof;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;

/**
 * The format of a proof of some of a chunk's samples: their bytes, followed by the hashes that lead to the roots of the
 * chunk, the chunkset and the blob. Every length and index comes from the layout, and none from the proof.
 */
public record ChunkProof(BlobLayout layout, int chunkset, List<ByteRange> ranges) {
    public int length() {
        int hashes = RangeProof.hashCount(layout.chunkBytes(chunkset), ranges)
                + Merkle.depth(Slot.COUNT)
                + Merkle.depth(layout.chunksets());
        return dataBytes() + hashes * Hash.BYTES;
    }

    public boolean leadsTo(Hash root, Slot slot, byte[] proof) {
        if (proof.length != length()) {
            return false;
        }
        ByteBuffer hashes = ByteBuffer.wrap(proof).position(dataBytes());
        return climb(chunkRoot(proof, hashes), hashes, layout, chunkset, slot).equals(root);
    }

    /** The root of the chunk that the samples claim to be from. */
    public Hash chunkRoot(byte[] proof) {
        return chunkRoot(proof, ByteBuffer.wrap(proof).position(dataBytes()));
    }

    private Hash chunkRoot(byte[] proof, ByteBuffer hashes) {
        int chunkBytes = layout.chunkBytes(chunkset);
        return RangeProof.chunkRoot(
                chunkBytes,
                ranges,
                MemorySegment.ofArray(proof).asSlice(0, dataBytes()),
                take(hashes, RangeProof.hashCount(chunkBytes, ranges)));
    }

    /** Computes the blob's root from a chunk's root and the hashes that form the last part of every proof. */
    public static Hash climb(Hash chunkRoot, ByteBuffer hashes, BlobLayout layout, int chunkset, Slot slot) {
        Hash chunksetRoot = climbTree(chunkRoot, slot.index(), Slot.COUNT, hashes);
        return climbTree(chunksetRoot, chunkset, layout.chunksets(), hashes);
    }

    private int dataBytes() {
        return ranges.stream().mapToInt(ByteRange::length).sum();
    }

    private static Hash climbTree(Hash leaf, int index, int leaves, ByteBuffer hashes) {
        return Merkle.climb(leaf, index, leaves, take(hashes, Merkle.depth(leaves)));
    }

    private static List<Hash> take(ByteBuffer hashes, int count) {
        return Stream.generate(() -> Hash.read(hashes)).limit(count).toList();
    }
}
