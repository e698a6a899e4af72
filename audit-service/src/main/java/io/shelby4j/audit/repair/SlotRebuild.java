package io.shelby4j.audit.repair;

import static java.util.Objects.requireNonNull;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.coding.RangeProof;
import io.shelby4j.coding.Recovery;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkProof;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SealRequest;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rebuilds the chunks of one slot of one blob, each with its Merkle proof, while fetching as few bytes as possible. A
 * <i>helper</i> is another slot whose chunks are read for this.
 *
 * <p>There are three methods, tried from cheapest to most expensive. The first copies the chunk from a provider that is
 * handing the slot over. The second is the Clay code's repair, which reads a quarter of each of 13 chunks. The third
 * decodes from any ten whole chunks.
 *
 * <p>The quarters are first read without proofs. A proof covers whole samples, which can quadruple the bytes read from
 * a short chunk, and the result is verified against the blob's root anyway. Only if that verification fails are they
 * read again with proofs, which shows which helper sent wrong data.
 *
 * <p>A lost chunk's proof is lost with it. But it differs from the proof of its sibling in the Merkle tree only in the
 * first hash, which is the sibling's root, and the sibling is always among the 13 helpers. So one sample of the
 * sibling, read with its proof, yields both that root and the rest of the proof.
 */
final class SlotRebuild implements AutoCloseable {
    private static final List<ByteRange> ONE_SAMPLE = List.of(new ByteRange(0, Merkle.SAMPLE_BYTES));

    private final Clay clay;
    private final BlobLayout layout;
    private final Hash root;
    private final Slot lost;
    private final boolean copyable;
    private final Source source;
    private final Arena arena = Arena.ofConfined();
    private final AtomicLong fetchedBytes = new AtomicLong();

    /**
     * The slots that have failed before. They are asked last, but are still asked, because their other chunks may be
     * intact.
     */
    private final Set<Slot> doubtful;

    /** The answers fetched for the current chunk, so that nothing is fetched twice when the method changes. */
    private final Map<Request, byte[]> answered = new ConcurrentHashMap<>();

    private final Map<Slot, ProviderException> failed = new ConcurrentHashMap<>();
    private @Nullable MemorySegment scratch;

    interface Source {
        /**
         * Reads from a slot, and verifies the answer if it has a proof. Throws a {@link ProviderException} on failure.
         */
        byte[] read(Slot slot, ChunkRead read);
    }

    /** The chunk cannot be rebuilt with a valid proof at present. */
    static final class RebuildException extends RuntimeException {
        private static final long serialVersionUID = 1;

        RebuildException(String message) {
            super(message);
        }
    }

    private record Request(Slot slot, ChunkRead read) {}

    /** @param copyable whether the source can be asked for the lost slot itself */
    SlotRebuild(Clay clay, BlobRecord blob, Slot lost, boolean copyable, Set<Slot> doubtful, Source source) {
        this.clay = blob.layout().encoding().variantOf(clay);
        this.layout = blob.layout();
        this.root = requireNonNull(blob.root());
        this.lost = lost;
        this.copyable = copyable;
        this.doubtful = new HashSet<>(doubtful);
        this.source = source;
    }

    /** Returns the verified chunk followed by its proof, in the form of an answer to {@link ChunkRead#whole}. */
    byte[] chunk(int chunkset) {
        failed.clear();
        answered.clear();
        boolean proved = false;
        // The loop ends, because each pass either adds a slot to the failed ones or, only once, switches to proofs.
        while (true) {
            List<Integer> helpers = helpers();
            boolean mayCopy = copyable && !failed.containsKey(lost);
            boolean copy = mayCopy && (!doubtful.contains(lost) || helpers.size() < Clay.DATA_CHUNKS);
            if (!copy && helpers.size() < Clay.DATA_CHUNKS) {
                throw tooFewHelpers(chunkset);
            }
            Optional<byte[]> result = copy ? copy(chunkset) : decode(chunkset, helpers, proved);
            if (result.isPresent()) {
                if (ChunkRead.whole(layout, chunkset).proves(result.get(), layout, lost, root)) {
                    return result.get();
                }
                if (proved) {
                    throw new RebuildException(
                            "the owner committed to chunks that do not decode, in chunkset " + chunkset);
                }
                proved = true;
            }
        }
    }

    /** Returns the bytes fetched since the last call, including those of failed attempts. */
    long takeFetchedBytes() {
        return fetchedBytes.getAndSet(0);
    }

    /**
     * Chooses the helpers. The list starts after the lost slot, so that different repairs spread their load over
     * different helpers.
     */
    private List<Integer> helpers() {
        List<Slot> left = IntStream.range(1, Slot.COUNT)
                .mapToObj(step -> new Slot((lost.index() + step) % Slot.COUNT))
                .filter(slot -> !failed.containsKey(slot))
                .sorted(Comparator.comparing(doubtful::contains))
                .toList();
        long trusted = left.stream().filter(slot -> !doubtful.contains(slot)).count();
        return left.stream()
                .limit(Math.max(trusted, Clay.DATA_CHUNKS))
                .map(Slot::index)
                .toList();
    }

    private Optional<byte[]> copy(int chunkset) {
        return fetch(List.of(new Request(lost, ChunkRead.whole(layout, chunkset))))
                .map(List::getFirst);
    }

    /** Returns nothing if a helper failed. */
    private Optional<byte[]> decode(int chunkset, List<Integer> helpers, boolean proved) {
        Recovery repair = clay.planRepair(layout.chunkBytes(chunkset), lost.index(), helpers);
        // The cells of an appendable blob are much smaller than a sample, so proofs of its quarters would save little.
        return repair.reads().size() > Clay.DATA_CHUNKS && !(proved && isBlockwise())
                ? fromQuarters(chunkset, repair, proved)
                : fromWholeChunks(chunkset, helpers.subList(0, Clay.DATA_CHUNKS));
    }

    private Optional<byte[]> fromQuarters(int chunkset, Recovery repair, boolean proved) {
        List<Request> requests = new ArrayList<>();
        repair.reads()
                .forEach((helper, ranges) ->
                        requests.add(new Request(new Slot(helper), quarter(chunkset, ranges, proved))));
        ChunkRead sample = new ChunkRead(chunkset, ONE_SAMPLE, true);
        requests.add(new Request(new Slot(lost.index() ^ 1), sample));
        return fetch(requests).map(answers -> {
            List<MemorySegment> chunks = layOutChunks(chunkset, requests, answers);
            repair.run(chunks);
            byte[] sibling = answers.getLast();
            return withProof(chunks, List.of(new ChunkProof(layout, chunkset, ONE_SAMPLE).chunkRoot(sibling)), sibling);
        });
    }

    private boolean isBlockwise() {
        return layout.encoding() == Encoding.APPENDABLE;
    }

    private ChunkRead quarter(int chunkset, List<ByteRange> ranges, boolean proved) {
        if (!isBlockwise()) {
            return new ChunkRead(chunkset, proved ? RangeProof.toSamples(ranges) : ranges, proved);
        }
        int blocks = layout.chunkBytes(chunkset) / BlobLayout.BLOCK_BYTES;
        return new ChunkRead(chunkset, ranges.subList(0, ranges.size() / blocks), false, blocks);
    }

    private Optional<byte[]> fromWholeChunks(int chunkset, List<Integer> helpers) {
        List<Request> requests = helpers.stream()
                .map(helper -> new Request(new Slot(helper), ChunkRead.whole(layout, chunkset)))
                .toList();
        return fetch(requests).map(answers -> {
            List<MemorySegment> chunks = layOutChunks(chunkset, requests, answers);
            clay.decode(chunks, Set.copyOf(helpers));
            return withProof(
                    chunks,
                    Merkle.path(chunks.stream().map(Merkle::chunkRoot).toList(), lost.index()),
                    answers.getFirst());
        });
    }

    /**
     * Returns the rebuilt chunk followed by its Merkle path. The path starts with {@code firstHashes}. The rest is
     * shared with another chunk's path, and is copied from the end of that chunk's answer.
     */
    private byte[] withProof(List<MemorySegment> chunks, List<Hash> firstHashes, byte[] otherAnswer) {
        MemorySegment chunk = chunks.get(lost.index());
        int pathBytes = (SealRequest.PATH_LENGTH + Merkle.depth(layout.chunksets())) * Hash.BYTES;
        ByteBuffer proved =
                ByteBuffer.allocate((int) chunk.byteSize() + pathBytes).put(chunk.asByteBuffer());
        firstHashes.forEach(hash -> hash.writeTo(proved));
        return proved.put(otherAnswer, otherAnswer.length - proved.remaining(), proved.remaining())
                .array();
    }

    /** Copies each answer to its position in a buffer of sixteen chunks, and returns those chunks. */
    private List<MemorySegment> layOutChunks(int chunkset, List<Request> requests, List<byte[]> answers) {
        if (scratch == null) {
            scratch = arena.allocate((long) Slot.COUNT * layout.chunkBytes(0));
        }
        long chunkBytes = layout.chunkBytes(chunkset);
        List<MemorySegment> chunks = scratch.asSlice(0, Slot.COUNT * chunkBytes)
                .elements(MemoryLayout.sequenceLayout(chunkBytes, ValueLayout.JAVA_BYTE))
                .toList();
        for (int i = 0; i < requests.size(); i++) {
            MemorySegment chunk = chunks.get(requests.get(i).slot().index());
            int from = 0;
            for (ByteRange range : requests.get(i).read().allRanges()) {
                MemorySegment.copy(answers.get(i), from, chunk, ValueLayout.JAVA_BYTE, range.start(), range.length());
                from += range.length();
            }
        }
        return chunks;
    }

    /**
     * Returns nothing if any request fails, in which case its slot has been added to {@code failed}. Doubtful slots are
     * asked before the rest, so that a repair that cannot succeed costs little.
     */
    private Optional<List<byte[]>> fetch(List<Request> requests) {
        List<Request> suspectRequests = requests.stream()
                .filter(request -> doubtful.contains(request.slot()))
                .toList();
        return fetchConcurrently(suspectRequests) && fetchConcurrently(requests)
                ? Optional.of(requests.stream()
                        .map(request -> requireNonNull(answered.get(request)))
                        .toList())
                : Optional.empty();
    }

    private boolean fetchConcurrently(List<Request> requests) {
        boolean all = requests.stream()
                .gather(Gatherers.mapConcurrent(Slot.COUNT, this::fetchUnlessCached))
                .reduce(true, Boolean::logicalAnd);
        doubtful.addAll(failed.keySet());
        return all;
    }

    private boolean fetchUnlessCached(Request request) {
        try {
            if (!answered.containsKey(request)) {
                answered.put(request, source.read(request.slot(), request.read()));
                fetchedBytes.addAndGet(request.read().answerBytes(layout));
            }
            return true;
        } catch (ProviderException e) {
            fetchedBytes.addAndGet(
                    e.reason() == Reason.WRONG_ANSWER ? request.read().answerBytes(layout) : 0);
            failed.put(request.slot(), e);
            return false;
        }
    }

    private RebuildException tooFewHelpers(int chunkset) {
        return new RebuildException("chunkset %d needs ten other chunks, and %d failed, such as with: %s"
                .formatted(
                        chunkset,
                        failed.size(),
                        failed.values().iterator().next().getMessage()));
    }

    @Override
    public void close() {
        arena.close();
    }
}
