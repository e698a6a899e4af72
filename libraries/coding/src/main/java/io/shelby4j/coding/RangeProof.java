package io.shelby4j.coding;

import static io.shelby4j.coding.Merkle.BLOCK_BYTES;
import static io.shelby4j.coding.Merkle.SAMPLE_BYTES;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * A single Merkle proof for any set of a chunk's samples. It consists of the roots of the largest subtrees that contain
 * none of those samples, from left to right. Fillers are left out, because the chunk's length implies them.
 *
 * <p>Ranges must be of whole samples, sorted and disjoint, as {@link #toSamples} makes them, and there must be at least
 * one. Anything of the wrong shape is an {@link IllegalArgumentException}.
 */
public final class RangeProof {
    private final int chunkBytes;
    private final BitSet samples = new BitSet();
    /** The bytes under each of the proof's hashes. The last may reach past the chunk's end. */
    private final List<ByteRange> gaps = new ArrayList<>();

    private RangeProof(long chunkBytes, List<ByteRange> ranges) {
        this.chunkBytes = Grid.checkChunkBytes(chunkBytes);
        if (ranges.isEmpty()) {
            throw new IllegalArgumentException("a proof needs at least one range");
        }
        for (ByteRange range : ranges) {
            range.requireWithin(this.chunkBytes);
            int first = range.start() / SAMPLE_BYTES;
            if (range.start() % SAMPLE_BYTES != 0 || range.end() % SAMPLE_BYTES != 0 || first < samples.length()) {
                throw new IllegalArgumentException(
                        "ranges must be whole samples, sorted and disjoint, unlike " + range);
            }
            samples.set(first, range.end() / SAMPLE_BYTES);
        }
        findGaps(0, treeBytes());
    }

    /** Widens ranges to whole samples, sorts them and merges them. */
    public static List<ByteRange> toSamples(List<ByteRange> ranges) {
        return ByteRange.merge(ranges.stream().map(RangeProof::widen).toList());
    }

    /**
     * Returns the hashes that a reader of these ranges needs to compute the chunk's root.
     *
     * @param blockHashes the chunk's {@link Merkle#blockHashes}
     * @param block gives the bytes of a block by its index; asked once for each block that the ranges cover in part
     */
    public static List<Hash> prove(List<ByteRange> ranges, List<Hash> blockHashes, IntFunction<MemorySegment> block) {
        RangeProof shape = new RangeProof((long) blockHashes.size() * BLOCK_BYTES, ranges);
        List<List<Hash>> levels = Merkle.levels(blockHashes);
        Map<Integer, MemorySegment> blocks = new HashMap<>();
        Hasher hasher = new Hasher();
        List<Hash> proof = new ArrayList<>();
        for (ByteRange gap : shape.gaps) {
            if (gap.length() >= BLOCK_BYTES) {
                proof.add(levels.get(Merkle.depth(gap.length() / BLOCK_BYTES)).get(gap.start() / gap.length()));
            } else {
                MemorySegment bytes = blocks.computeIfAbsent(gap.start() / BLOCK_BYTES, block::apply);
                proof.add(hasher.subtree(bytes, gap.start() % BLOCK_BYTES, gap.length()));
            }
        }
        return List.copyOf(proof);
    }

    /** How many hashes the proof of these ranges has. */
    public static int hashCount(int chunkBytes, List<ByteRange> ranges) {
        return new RangeProof(chunkBytes, ranges).gaps.size();
    }

    /**
     * The root that a proof leads to, for the caller to compare with the one that it trusts.
     *
     * @param bytes the ranges' bytes, joined
     */
    public static Hash chunkRoot(int chunkBytes, List<ByteRange> ranges, MemorySegment bytes, List<Hash> proof) {
        RangeProof shape = new RangeProof(chunkBytes, ranges);
        int rangeBytes = shape.samples.cardinality() * SAMPLE_BYTES;
        if (bytes.byteSize() != rangeBytes || proof.size() != shape.gaps.size()) {
            throw new IllegalArgumentException("expected " + rangeBytes + " bytes and " + shape.gaps.size()
                    + " hashes, not " + bytes.byteSize() + " and " + proof.size());
        }
        return shape.new Climb(bytes, proof.iterator()).node(0, shape.treeBytes());
    }

    private static ByteRange widen(ByteRange range) {
        return new ByteRange(
                range.start() / SAMPLE_BYTES * SAMPLE_BYTES, Math.ceilDiv(range.end(), SAMPLE_BYTES) * SAMPLE_BYTES);
    }

    private int treeBytes() {
        return SAMPLE_BYTES << Merkle.depth(chunkBytes / SAMPLE_BYTES);
    }

    private boolean isGap(int start, int length) {
        int next = samples.nextSetBit(start / SAMPLE_BYTES);
        return next < 0 || next * SAMPLE_BYTES >= start + length;
    }

    private void findGaps(int start, int length) {
        if (start >= chunkBytes) {
            return;
        }
        if (isGap(start, length)) {
            gaps.add(new ByteRange(start, start + length));
        } else if (length > SAMPLE_BYTES) {
            findGaps(start, length / 2);
            findGaps(start + length / 2, length / 2);
        }
    }

    /** Walks the tree from left to right, using up the bytes and the proof as it goes. */
    private final class Climb {
        private final Hasher hasher = new Hasher();
        private final MemorySegment bytes;
        private final Iterator<Hash> proof;
        private long usedBytes;

        Climb(MemorySegment bytes, Iterator<Hash> proof) {
            this.bytes = bytes;
            this.proof = proof;
        }

        Hash node(int start, int length) {
            if (start >= chunkBytes) {
                return Hash.FILLER;
            }
            if (isGap(start, length)) {
                return proof.next();
            }
            if (length > SAMPLE_BYTES) {
                return hasher.parent(node(start, length / 2), node(start + length / 2, length / 2));
            }
            Hash leaf = hasher.subtree(bytes, usedBytes, SAMPLE_BYTES);
            usedBytes += SAMPLE_BYTES;
            return leaf;
        }
    }
}
