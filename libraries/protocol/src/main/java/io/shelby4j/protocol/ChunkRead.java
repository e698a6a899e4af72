package io.shelby4j.protocol;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.coding.RangeProof;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A request for parts of one chunk.
 *
 * <p>The answer is the bytes of the ranges, in order. With a proof, the ranges must be whole samples, and the bytes
 * are followed by the hashes that lead to the chunk's root, then to the chunkset's, then to the blob's.
 *
 * @param blocks if above 1, the ranges lie in the chunk's first block, and are repeated for this many blocks. That is
 *     what the repair of an {@linkplain Encoding#APPENDABLE appendable} blob reads.
 */
public record ChunkRead(int chunkset, List<ByteRange> ranges, boolean proved, int blocks) {
    public static final int MAX_RANGES = 256;
    private static final Pattern RANGE = Pattern.compile("(\\d{1,7})-(\\d{1,7})");

    public ChunkRead {
        ranges = List.copyOf(ranges);
        requireCount(ranges.size());
        int previousEnd = 0;
        for (ByteRange range : ranges) {
            if (range.start() < previousEnd) {
                throw new IllegalArgumentException("ranges must be in order and must not overlap");
            }
            if (proved && (range.start() % Merkle.SAMPLE_BYTES != 0 || range.end() % Merkle.SAMPLE_BYTES != 0)) {
                throw new IllegalArgumentException("a range with a proof must be whole samples of 1024 bytes");
            }
            previousEnd = range.end();
        }
        if (blocks < 1
                || blocks > BlobLayout.FULL_CHUNK_BYTES / BlobLayout.BLOCK_BYTES
                || (blocks > 1 && (proved || previousEnd > BlobLayout.BLOCK_BYTES))) {
            throw new IllegalArgumentException(
                    "ranges can be repeated for 1 to 64 blocks, if they lie in the first block and need no proof");
        }
    }

    public ChunkRead(int chunkset, List<ByteRange> ranges, boolean proved) {
        this(chunkset, ranges, proved, 1);
    }

    /** Returns the ranges with their repetitions written out. */
    public List<ByteRange> allRanges() {
        return blocks == 1
                ? ranges
                : IntStream.range(0, blocks)
                        .mapToObj(block -> block * BlobLayout.BLOCK_BYTES)
                        .flatMap(at ->
                                ranges.stream().map(range -> new ByteRange(at + range.start(), at + range.end())))
                        .toList();
    }

    /** The offset in the chunk just after the last byte that is read. */
    public int end() {
        return (blocks - 1) * BlobLayout.BLOCK_BYTES + ranges.getLast().end();
    }

    /** The read of a piece that is {@link Piece#provable}, with its proof. */
    public static ChunkRead proving(Piece piece) {
        return new ChunkRead(piece.chunkset(), List.of(piece.range()), true);
    }

    /** The read of all of a chunk, with its proof. */
    public static ChunkRead whole(BlobLayout layout, int chunkset) {
        return new ChunkRead(chunkset, List.of(new ByteRange(0, layout.chunkBytes(chunkset))), true);
    }

    /** Parses ranges written as {@code 0-1024,4096-8192}. The end of each range is exclusive. */
    public static List<ByteRange> parseRanges(String text) {
        String[] ranges = text.split(",", MAX_RANGES + 1);
        requireCount(ranges.length);
        return Stream.of(ranges)
                .map(range -> {
                    Matcher bounds = RANGE.matcher(range);
                    if (!bounds.matches()) {
                        throw new IllegalArgumentException("ranges must look like 0-1024,4096-8192");
                    }
                    return new ByteRange(Integer.parseInt(bounds.group(1)), Integer.parseInt(bounds.group(2)));
                })
                .toList();
    }

    private static void requireCount(int ranges) {
        if (ranges < 1 || ranges > MAX_RANGES) {
            throw new IllegalArgumentException("a read names 1 to " + MAX_RANGES + " ranges");
        }
    }

    public int dataBytes() {
        return blocks * ranges.stream().mapToInt(ByteRange::length).sum();
    }

    public int answerBytes(BlobLayout layout) {
        return proved ? new ChunkProof(layout, chunkset, ranges).length() : dataBytes();
    }

    /** Whether an answer leads to the blob's root. Every length and index comes from the layout, none from it. */
    public boolean proves(byte[] answer, BlobLayout layout, Slot slot, Hash root) {
        return proved && new ChunkProof(layout, chunkset, ranges).leadsTo(root, slot, answer);
    }

    /**
     * Builds the answer to this request from a whole chunk.
     *
     * @param paths the hashes that lead from the chunk's root to the blob's, used only for a proof
     */
    public byte[] answerFrom(MemorySegment chunk, ByteBuffer paths) {
        List<Hash> gaps = proved && dataBytes() < chunk.byteSize()
                ? RangeProof.prove(
                        ranges,
                        Merkle.blockHashes(chunk),
                        block -> chunk.asSlice((long) block * Merkle.BLOCK_BYTES, Merkle.BLOCK_BYTES))
                : List.of();
        ByteBuffer answer =
                ByteBuffer.allocate(dataBytes() + (proved ? gaps.size() * Hash.BYTES + paths.remaining() : 0));
        allRanges()
                .forEach(range ->
                        answer.put(chunk.asSlice(range.start(), range.length()).asByteBuffer()));
        gaps.forEach(hash -> hash.writeTo(answer));
        return (proved ? answer.put(paths) : answer).array();
    }

    public String pathAndQuery() {
        return ranges.stream()
                        .map(range -> range.start() + "-" + range.end())
                        .collect(Collectors.joining(
                                ",", "/chunks/" + chunkset + "?ranges=", proved ? "&proof=true" : ""))
                + (blocks > 1 ? "&blocks=" + blocks : "");
    }

    public static List<Hash> hashes(ByteBuffer source, int count) {
        return Stream.generate(() -> Hash.read(source)).limit(count).toList();
    }
}
