package io.shelby4j.coding;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Binary SHA-256 trees, in which a level of odd length is filled up with 32 zero bytes.
 *
 * <p>A leaf and an inner node hash alike, so a verifier must take the index and the number of leaves from a source that
 * it trusts, never from the proof.
 */
public final class Merkle {
    /** The bytes under one leaf of a chunk's tree. */
    public static final int SAMPLE_BYTES = 1024;
    /** The bytes under one of {@link #blockHashes}. */
    public static final int BLOCK_BYTES = 16 * SAMPLE_BYTES;

    private Merkle() {}

    /** Returns the root over these leaves. They are not hashed again, so a single leaf is its own root. */
    public static Hash root(List<Hash> leaves) {
        return levels(leaves).getLast().getFirst();
    }

    /** A leaf's siblings from the bottom up, fillers included. */
    public static List<Hash> path(List<Hash> leaves, int index) {
        checkIndex(index, leaves.size());
        return pathThrough(levels(leaves), index);
    }

    /** Every leaf's {@link #path}, hashing the tree once. */
    public static List<List<Hash>> paths(List<Hash> leaves) {
        List<List<Hash>> levels = levels(leaves);
        return IntStream.range(0, leaves.size())
                .mapToObj(index -> pathThrough(levels, index))
                .toList();
    }

    /** The length of every path in a tree of this many leaves. */
    public static int depth(int leafCount) {
        if (leafCount < 1) {
            throw new IllegalArgumentException("a tree needs at least one leaf");
        }
        return Integer.SIZE - Integer.numberOfLeadingZeros(leafCount - 1);
    }

    /**
     * The root that a path leads to, for the caller to compare with the one that it trusts.
     *
     * @throws IllegalArgumentException if the index or the path's length does not fit the number of leaves
     */
    public static Hash climb(Hash leaf, int index, int leafCount, List<Hash> path) {
        checkIndex(index, leafCount);
        if (path.size() != depth(leafCount)) {
            throw new IllegalArgumentException(
                    "a path among " + leafCount + " leaves has " + depth(leafCount) + " hashes, not " + path.size());
        }
        Hasher hasher = new Hasher();
        Hash node = leaf;
        int position = index;
        for (Hash sibling : path) {
            node = position % 2 == 0 ? hasher.parent(node, sibling) : hasher.parent(sibling, node);
            position /= 2;
        }
        return node;
    }

    /** The root over the hashes of a chunk's samples. */
    public static Hash chunkRoot(MemorySegment chunk) {
        return root(blockHashes(chunk));
    }

    /** The level of a chunk's tree that has a node for each 16 KiB. Its {@link #root} is the chunk's. */
    public static List<Hash> blockHashes(MemorySegment chunk) {
        Hash[] blocks = new Hash[Grid.checkChunkBytes(chunk.byteSize()) / BLOCK_BYTES];
        Hasher hasher = new Hasher();
        for (int block = 0; block < blocks.length; block++) {
            blocks[block] = hasher.subtree(chunk, (long) block * BLOCK_BYTES, BLOCK_BYTES);
        }
        return List.of(blocks);
    }

    /** The whole tree, from the leaves to the root, without fillers. */
    static List<List<Hash>> levels(List<Hash> leaves) {
        int depth = depth(leaves.size());
        Hasher hasher = new Hasher();
        List<List<Hash>> levels = new ArrayList<>(depth + 1);
        levels.add(leaves);
        while (levels.size() <= depth) {
            List<Hash> below = levels.getLast();
            List<Hash> level = new ArrayList<>(Math.ceilDiv(below.size(), 2));
            for (int left = 0; left < below.size(); left += 2) {
                level.add(hasher.parent(below.get(left), nodeOrFiller(below, left + 1)));
            }
            levels.add(level);
        }
        return levels;
    }

    private static List<Hash> pathThrough(List<List<Hash>> levels, int index) {
        return IntStream.range(0, levels.size() - 1)
                .mapToObj(height -> nodeOrFiller(levels.get(height), (index >> height) ^ 1))
                .toList();
    }

    private static Hash nodeOrFiller(List<Hash> level, int index) {
        return index < level.size() ? level.get(index) : Hash.FILLER;
    }

    private static void checkIndex(int index, int leafCount) {
        if (index < 0 || index >= leafCount) {
            throw new IllegalArgumentException("no leaf " + index + " in a tree of " + leafCount);
        }
    }
}
