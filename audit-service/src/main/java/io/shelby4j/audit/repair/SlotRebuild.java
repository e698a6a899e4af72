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
 * Gets the chunks of one slot of one blob, each with its proof, for as few bytes as will do.
 *
 * <p>Cheapest is a copy from a provider that is handing the slot over. Next is Clay's repair, from a quarter of each of
 * 13 chunks. Those quarters are first read bare: a proof covers whole samples, which would cost a short chunk up to
 * four times the bytes, and the result is held against the blob's root anyway. Only if it fails are they read again
 * with proofs, which shows whose was wrong. Last come any ten whole chunks.
 *
 * <p>A chunk's own proof was lost with it. But it differs from that of its sibling in the tree only in the first hash,
 * which is the sibling's root, and the sibling is always among the 13. One proved sample from it gives both.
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

    /** Asked last, but still asked: one bad chunk does not condemn the others beside it. */
    private final Set<Slot> doubtful;

    /** Of the chunk in hand, so that a change of plan asks nobody twice. */
    private final Map<Order, byte[]> answered = new ConcurrentHashMap<>();

    private final Map<Slot, ProviderException> failed = new ConcurrentHashMap<>();
    private @Nullable MemorySegment scratch;

    interface Source {
        /** Checks an answer that has a proof. Fails with a {@link ProviderException}. */
        byte[] read(Slot slot, ChunkRead read);
    }

    /** No chunk with a good proof can be had just now. */
    static final class Impossible extends RuntimeException {
        private static final long serialVersionUID = 1;

        Impossible(String message) {
            super(message);
        }
    }

    private record Order(Slot slot, ChunkRead read) {}

    /** @param copyable whether the source can be asked for the lost slot itself */
    SlotRebuild(Clay clay, BlobRecord blob, Slot lost, boolean copyable, Set<Slot> doubtful, Source source) {
        this.clay = clay;
        this.layout = blob.layout();
        this.root = requireNonNull(blob.root());
        this.lost = lost;
        this.copyable = copyable;
        this.doubtful = new HashSet<>(doubtful);
        this.source = source;
    }

    /** Returns the answer to {@link ChunkRead#whole}, checked. */
    byte[] chunk(int chunkset) {
        failed.clear();
        answered.clear();
        boolean proved = false;
        while (true) { // Each turn either finds a slot that fails or, once, turns to proofs.
            List<Integer> helpers = helpers();
            boolean mayCopy = copyable && !failed.containsKey(lost);
            boolean copy = mayCopy && (!doubtful.contains(lost) || helpers.size() < Clay.DATA_CHUNKS);
            if (!copy && helpers.size() < Clay.DATA_CHUNKS) {
                throw tooFew(chunkset);
            }
            Optional<byte[]> result = copy ? copy(chunkset) : decode(chunkset, helpers, proved);
            if (result.isPresent()) {
                if (ChunkRead.whole(layout, chunkset).proves(result.get(), layout, lost, root)) {
                    return result.get();
                }
                if (proved) {
                    throw new Impossible("the owner committed to chunks that do not decode, in chunkset " + chunkset);
                }
                proved = true;
            }
        }
    }

    /** What has been fetched since this was last called, in vain or not. */
    long takeFetchedBytes() {
        return fetchedBytes.getAndSet(0);
    }

    /** Starting from the lost slot, so that different repairs lean on different helpers. */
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
        return fetch(List.of(new Order(lost, ChunkRead.whole(layout, chunkset))))
                .map(List::getFirst);
    }

    /** Empty if a helper failed. */
    private Optional<byte[]> decode(int chunkset, List<Integer> helpers, boolean proved) {
        Recovery repair = clay.planRepair(layout.chunkBytes(chunkset), lost.index(), helpers);
        return repair.reads().size() > Clay.DATA_CHUNKS
                ? fromQuarters(chunkset, repair, proved)
                : fromWholeChunks(chunkset, helpers.subList(0, Clay.DATA_CHUNKS));
    }

    private Optional<byte[]> fromQuarters(int chunkset, Recovery repair, boolean proved) {
        List<Order> orders = new ArrayList<>();
        repair.reads()
                .forEach((helper, ranges) -> orders.add(new Order(
                        new Slot(helper),
                        new ChunkRead(chunkset, proved ? RangeProof.toSamples(ranges) : ranges, proved))));
        ChunkRead sample = new ChunkRead(chunkset, ONE_SAMPLE, true);
        orders.add(new Order(new Slot(lost.index() ^ 1), sample));
        return fetch(orders).map(answers -> {
            List<MemorySegment> chunks = place(chunkset, orders, answers);
            repair.run(chunks);
            byte[] sibling = answers.getLast();
            return withProof(chunks, List.of(new ChunkProof(layout, chunkset, ONE_SAMPLE).chunkRoot(sibling)), sibling);
        });
    }

    private Optional<byte[]> fromWholeChunks(int chunkset, List<Integer> helpers) {
        List<Order> orders = helpers.stream()
                .map(helper -> new Order(new Slot(helper), ChunkRead.whole(layout, chunkset)))
                .toList();
        return fetch(orders).map(answers -> {
            List<MemorySegment> chunks = place(chunkset, orders, answers);
            clay.decode(chunks, Set.copyOf(helpers));
            return withProof(
                    chunks,
                    Merkle.path(chunks.stream().map(Merkle::chunkRoot).toList(), lost.index()),
                    answers.getFirst());
        });
    }

    /** The lost chunk, then the first hashes of its path, then the rest, which another chunk's answer ends with too. */
    private byte[] withProof(List<MemorySegment> chunks, List<Hash> firstHashes, byte[] otherAnswer) {
        MemorySegment chunk = chunks.get(lost.index());
        int pathBytes = (SealRequest.PATH_LENGTH + Merkle.depth(layout.chunksets())) * Hash.BYTES;
        ByteBuffer proved =
                ByteBuffer.allocate((int) chunk.byteSize() + pathBytes).put(chunk.asByteBuffer());
        firstHashes.forEach(hash -> hash.writeTo(proved));
        return proved.put(otherAnswer, otherAnswer.length - proved.remaining(), proved.remaining())
                .array();
    }

    /** Lays the answers out in sixteen chunks. */
    private List<MemorySegment> place(int chunkset, List<Order> orders, List<byte[]> answers) {
        if (scratch == null) {
            scratch = arena.allocate((long) Slot.COUNT * layout.chunkBytes(0));
        }
        long chunkBytes = layout.chunkBytes(chunkset);
        List<MemorySegment> chunks = scratch.asSlice(0, Slot.COUNT * chunkBytes)
                .elements(MemoryLayout.sequenceLayout(chunkBytes, ValueLayout.JAVA_BYTE))
                .toList();
        for (int i = 0; i < orders.size(); i++) {
            MemorySegment chunk = chunks.get(orders.get(i).slot().index());
            int from = 0;
            for (ByteRange range : orders.get(i).read().ranges()) {
                MemorySegment.copy(answers.get(i), from, chunk, ValueLayout.JAVA_BYTE, range.start(), range.length());
                from += range.length();
            }
        }
        return chunks;
    }

    /**
     * Empty if any fails, and then {@code failed} has grown. The doubtful are asked before the rest, so that a hopeless
     * repair costs little.
     */
    private Optional<List<byte[]>> fetch(List<Order> orders) {
        List<Order> risky =
                orders.stream().filter(order -> doubtful.contains(order.slot())).toList();
        return fetchAtOnce(risky) && fetchAtOnce(orders)
                ? Optional.of(orders.stream()
                        .map(order -> requireNonNull(answered.get(order)))
                        .toList())
                : Optional.empty();
    }

    private boolean fetchAtOnce(List<Order> orders) {
        boolean all = orders.stream()
                .gather(Gatherers.mapConcurrent(Slot.COUNT, this::fetchOnce))
                .reduce(true, Boolean::logicalAnd);
        doubtful.addAll(failed.keySet());
        return all;
    }

    private boolean fetchOnce(Order order) {
        try {
            if (!answered.containsKey(order)) {
                answered.put(order, source.read(order.slot(), order.read()));
                fetchedBytes.addAndGet(order.read().answerBytes(layout));
            }
            return true;
        } catch (ProviderException e) {
            fetchedBytes.addAndGet(
                    e.reason() == Reason.WRONG_ANSWER ? order.read().answerBytes(layout) : 0);
            failed.put(order.slot(), e);
            return false;
        }
    }

    private Impossible tooFew(int chunkset) {
        return new Impossible("chunkset %d needs ten other chunks, and %d failed, such as with: %s"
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
