package io.shelby4j.protocol;

import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import java.util.List;

/**
 * The upper levels of a blob's Merkle tree. Each chunkset's root is computed from its 16 chunk roots, and the blob's
 * root from the chunksets' roots.
 */
public final class Commitment {
    private final List<List<Hash>> chunkRoots;
    private final List<Hash> chunksetRoots;
    private final Hash root;

    private Commitment(List<List<Hash>> chunkRoots) {
        this.chunkRoots = chunkRoots;
        this.chunksetRoots = chunkRoots.stream().map(Merkle::root).toList();
        this.root = Merkle.root(chunksetRoots);
    }

    /** Takes each chunkset's 16 chunk roots, in order. Even the empty blob has one chunkset. */
    public static Commitment of(List<List<Hash>> chunkRoots) {
        for (List<Hash> roots : chunkRoots) {
            if (roots.size() != Slot.COUNT) {
                throw new IllegalArgumentException(
                        "a chunkset has " + Slot.COUNT + " chunk roots, not " + roots.size());
            }
        }
        return new Commitment(chunkRoots.stream().<List<Hash>>map(List::copyOf).toList());
    }

    /** The blob's root, which goes on the chain. */
    public Hash root() {
        return root;
    }

    /** The leaves under {@link #root}. */
    public List<Hash> chunksetRoots() {
        return chunksetRoots;
    }

    /** The four siblings that lead from a chunk's root to its chunkset's. */
    public List<Hash> chunkPath(int chunkset, Slot slot) {
        return Merkle.path(chunkRoots.get(chunkset), slot.index());
    }
}
