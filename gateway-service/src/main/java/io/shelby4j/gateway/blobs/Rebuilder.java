package io.shelby4j.gateway.blobs;

import static java.util.Objects.requireNonNull;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.coding.Recovery;
import io.shelby4j.gateway.blobs.ChunksetPool.Chunkset;
import io.shelby4j.gateway.providers.FanOut;
import io.shelby4j.gateway.providers.NetworkException;
import io.shelby4j.protocol.Piece;
import io.shelby4j.protocol.Slot;
import io.shelby4j.sdk.provider.ChunkRead;
import io.shelby4j.sdk.provider.ProviderException;
import io.shelby4j.sdk.provider.Seal;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gets pieces of one chunkset from whichever ten chunks can be had. Decoding cannot tell which of its inputs was
 * wrong, so every input comes with a proof.
 */
final class Rebuilder {
    private final Sources sources;
    private final ChunksetPool pool;
    private final Clay clay;

    Rebuilder(Sources sources, ChunksetPool pool, Clay clay) {
        this.sources = sources;
        this.pool = pool;
        this.clay = clay;
    }

    /** Hands over the stored bytes of each piece, in order. */
    void rebuild(List<Piece> pieces, BiConsumer<Piece, byte[]> receiver) {
        try (Chunkset scratch = borrow(pieces)) {
            restore(
                    pieces.getFirst().chunkset(),
                    pieces.stream().collect(Collectors.toMap(Piece::slot, Piece::range)),
                    scratch);
            for (Piece piece : pieces) {
                byte[] stored = new byte[piece.range().length()];
                scratch.chunk(piece.slot().index()).getBytes(piece.range().start(), stored);
                receiver.accept(piece, stored);
            }
        }
    }

    /** Hands over each piece with its proof. That takes the roots of the lost chunks, so the whole chunkset is restored. */
    void rebuildProved(List<Piece> pieces, BiConsumer<Piece, byte[]> receiver) {
        try (Chunkset scratch = borrow(pieces)) {
            ByteRange whole = new ByteRange(0, scratch.chunkBytes());
            byte[] anyAnswer = restore(
                    pieces.getFirst().chunkset(),
                    Slot.all().stream().collect(Collectors.toMap(slot -> slot, _ -> whole)),
                    scratch);
            int upperBytes = Merkle.depth(sources.blob().layout().chunksets()) * Hash.BYTES;
            List<MemorySegment> chunks = scratch.segments();
            List<List<Hash>> toChunksetRoot =
                    Merkle.paths(chunks.stream().map(Merkle::chunkRoot).toList());
            for (Piece piece : pieces) {
                ByteBuffer paths = ByteBuffer.allocate(Seal.PATH_LENGTH * Hash.BYTES + upperBytes);
                toChunksetRoot.get(piece.slot().index()).forEach(hash -> hash.writeTo(paths));
                paths.put(anyAnswer, anyAnswer.length - upperBytes, upperBytes).flip();
                receiver.accept(
                        piece,
                        ChunkRead.proving(piece)
                                .answerFrom(chunks.get(piece.slot().index()), paths));
            }
        }
    }

    private Chunkset borrow(List<Piece> pieces) {
        return pool.borrow(sources.blob().layout().chunkBytes(pieces.getFirst().chunkset()));
    }

    /** Fills in the wanted ranges. Returns one of the answers used, all of which end with the chunkset's path to the blob's root. */
    private byte[] restore(int chunkset, Map<Slot, ByteRange> wanted, Chunkset scratch) {
        Map<Slot, BitSet> heldSamples = new ConcurrentHashMap<>();
        Map<Slot, ProviderException> failed = new HashMap<>();
        AtomicReference<byte[]> anyAnswer = new AtomicReference<>();
        Plan plan;
        Map<Slot, ProviderException> newlyFailed;
        do { // Each further round has fewer slots left to try.
            plan = plan(wanted, scratch.chunkBytes(), failed);
            newlyFailed = fetch(chunkset, plan.samples(), heldSamples, scratch, anyAnswer::set);
            failed.putAll(newlyFailed);
        } while (!newlyFailed.isEmpty());
        if (plan.recovery() != null) {
            plan.recovery().run(scratch.segments());
        }
        return requireNonNull(anyAnswer.get());
    }

    /** @param samples what is needed from each slot */
    private record Plan(Map<Slot, BitSet> samples, @Nullable Recovery recovery) {}

    private Plan plan(Map<Slot, ByteRange> wanted, int chunkBytes, Map<Slot, ProviderException> failed) {
        Map<Boolean, List<Slot>> byDoubt = Slot.all().stream()
                .filter(slot -> !failed.containsKey(slot))
                .collect(Collectors.partitioningBy(sources::isDoubtful));
        List<Integer> chosen = Stream.concat(
                        requireNonNull(byDoubt.get(false)).stream(), requireNonNull(byDoubt.get(true)).stream())
                .limit(Clay.DATA_CHUNKS)
                .map(Slot::index)
                .toList();

        Map<Slot, BitSet> samples = new HashMap<>();
        Map<Integer, ByteRange> toDecode = new HashMap<>();
        wanted.forEach((slot, range) -> {
            if (chosen.contains(slot.index())) {
                add(samples, slot, range);
            } else {
                toDecode.put(slot.index(), range);
            }
        });
        if (toDecode.isEmpty()) {
            return new Plan(samples, null);
        }
        if (chosen.size() < Clay.DATA_CHUNKS) {
            throw NetworkException.tooFew("reading blob " + sources.blob().id(), Clay.DATA_CHUNKS, failed);
        }
        Recovery recovery = clay.planRanges(chunkBytes, toDecode, chosen);
        recovery.reads().forEach((chunk, ranges) -> ranges.forEach(range -> add(samples, new Slot(chunk), range)));
        return new Plan(samples, recovery);
    }

    /** Fetches what is needed and not yet held, and returns the slots that failed. */
    private Map<Slot, ProviderException> fetch(
            int chunkset,
            Map<Slot, BitSet> needed,
            Map<Slot, BitSet> held,
            Chunkset scratch,
            Consumer<byte[]> witness) {
        needed.forEach((slot, samples) -> samples.andNot(held.computeIfAbsent(slot, _ -> new BitSet())));
        needed.values().removeIf(BitSet::isEmpty);
        return FanOut.of(needed.keySet(), needed.size(), slot -> {
                    BitSet samples = requireNonNull(needed.get(slot));
                    List<ByteRange> ranges = ranges(samples);
                    byte[] answer = sources.readProved(slot, chunkset, ranges);
                    witness.accept(answer);
                    int from = 0;
                    for (ByteRange range : ranges) {
                        scratch.chunk(slot.index()).setBytes(range.start(), answer, from, range.length());
                        from += range.length();
                    }
                    requireNonNull(held.get(slot)).or(samples);
                    return true;
                })
                .failures();
    }

    private static void add(Map<Slot, BitSet> samples, Slot slot, ByteRange range) {
        samples.computeIfAbsent(slot, _ -> new BitSet())
                .set(range.start() / Merkle.SAMPLE_BYTES, Math.ceilDiv(range.end(), Merkle.SAMPLE_BYTES));
    }

    /** The runs of samples; the last one spans all that would not fit in a request. */
    private static List<ByteRange> ranges(BitSet samples) {
        List<ByteRange> ranges = new ArrayList<>();
        int start = samples.nextSetBit(0);
        while (start >= 0) {
            int end = ranges.size() == ChunkRead.MAX_RANGES - 1 ? samples.length() : samples.nextClearBit(start);
            ranges.add(new ByteRange(start * Merkle.SAMPLE_BYTES, end * Merkle.SAMPLE_BYTES));
            start = samples.nextSetBit(end);
        }
        return ranges;
    }
}
