package io.shelby4j.gateway.blobstore.transfer;

import static java.util.Objects.requireNonNull;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Recovery;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.transfer.ChunksetPool.Chunkset;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fetches enough of one chunkset to restore some ranges of it, from whichever ten chunks arrive first.
 *
 * <p>Each step ranks the slots, plans a decoding from the best ten, requests what the plan still lacks, and waits until
 * something arrives, fails or is late. Checking an answer costs more than decoding. So answers are at first used unchecked, and the caller then either confirms the decoded result or has the answers checked. Where parity cannot be checked, a wrong answer is found by leaving out each combination of the six parity slots in turn.
 */
final class DegradedRead implements AutoCloseable {
    /** Every set of parity slots, smallest first. */
    private static final List<Set<Slot>> PARITY_COMBINATIONS = IntStream.range(1, 1 << (Slot.COUNT - Clay.DATA_CHUNKS))
            .mapToObj(mask -> Slot.inMask(mask << Clay.DATA_CHUNKS))
            .sorted(Comparator.comparingInt(Set::size))
            .toList();

    private final ReadSources sources;
    private final Clay clay;
    private final RebuildScope scope;
    private final int chunkBytes;
    private final Map<Slot, ByteRange> wanted;
    private final @Nullable ChunkFetch rival;

    private final List<RebuildInput> inputs = new ArrayList<>();
    private final Set<Slot> doubtful;
    private final Set<Slot> late = new HashSet<>();
    private final Map<Slot, ProviderException> failed = new HashMap<>();
    private final Semaphore events = new Semaphore(0);
    private final Iterator<Set<Slot>> exclusions;
    private Set<Slot> excluded = Set.of();
    private List<RebuildInput> used = List.of();
    private boolean trusting = true;

    /** How good a source a slot is, best first. */
    private enum Rank {
        ARRIVED,
        ASKED,
        UNASKED,
        DOUBTFUL,
        LATE
    }

    /** @param samples what is needed from each slot */
    private record Plan(Map<Slot, BitSet> samples, @Nullable Recovery recovery) {}

    /** @param rival a late request whose answer would make this read unnecessary */
    DegradedRead(ReadSources sources, Clay clay, RebuildScope scope, @Nullable ChunkFetch rival) {
        this.sources = sources;
        this.clay = clay;
        this.scope = scope;
        this.chunkBytes = scope.chunkBytes();
        this.wanted = scope.wanted();
        this.exclusions = Slot.all().stream().allMatch(scope::canVerify)
                ? Collections.emptyIterator()
                : PARITY_COMBINATIONS.iterator();
        this.rival = rival;
        this.doubtful = Slot.all().stream().filter(sources::isDoubtful).collect(Collectors.toSet());
        if (rival != null) {
            late.add(rival.slot());
            announce(rival);
        }
        if (sources.asksEveryone()) {
            Slot.all().forEach(slot -> inputs.add(ask(slot, Samples.of(List.of(new ByteRange(0, chunkBytes))))));
        }
    }

    /**
     * Restores the wanted ranges into the buffers. Returns false, having done nothing, if the rival was answered first.
     */
    boolean restore(Chunkset scratch) throws InterruptedException {
        while (rival == null || !rival.succeeded()) {
            Plan plan = plan();
            used = plan.samples().entrySet().stream()
                    .map(needed -> inputFor(needed.getKey(), needed.getValue()))
                    .toList();
            if (used.stream().allMatch(RebuildInput::isUsable)) {
                used.forEach(input -> input.copyTo(scratch));
                if (plan.recovery() != null) {
                    plan.recovery().run(scratch.segments());
                }
                return true;
            }
            awaitChange();
        }
        return false;
    }

    /**
     * Returns one of the answers that were used. Each of them ends with the Merkle path from the chunkset to the blob's
     * root.
     */
    byte[] anyAnswer() {
        return requireNonNull(used.getFirst().answer());
    }

    /** Confirms that the restored bytes are correct, so the answers that they came from are paid for. */
    void confirm() {
        used.forEach(input -> input.settle(true));
        inputs.stream().filter(input -> excluded.contains(input.slot)).forEach(input -> input.settle(false));
        used.forEach(input -> input.fetch.result().join());
    }

    /** From now on, an answer is used only after it has been checked, if it can be. Returns false if that was already so. */
    boolean requireChecks() {
        inputs.forEach(RebuildInput::verify);
        boolean changed = trusting;
        trusting = false;
        return changed;
    }

    /** Leaves out another combination of the slots that cannot be checked. Returns false if all have been tried. */
    boolean excludeOthers() {
        boolean more = exclusions.hasNext();
        excluded = more ? exclusions.next() : Set.of();
        return more;
    }

    @Override
    public void close() {
        inputs.forEach(RebuildInput::close);
    }

    private RebuildInput ask(Slot slot, BitSet samples) {
        RebuildInput input = new RebuildInput(sources, scope, slot, samples, trusting, events::release);
        announce(input.fetch);
        return input;
    }

    private Plan plan() {
        for (RebuildInput input : inputs) {
            Optional.ofNullable(input.fetch.failure()).ifPresent(failure -> failed.put(input.slot, failure));
        }
        Map<Slot, Rank> ranks = Slot.all().stream().collect(Collectors.toMap(slot -> slot, this::rank));
        List<Integer> chosen = Slot.all().stream()
                .filter(slot -> !failed.containsKey(slot) && !excluded.contains(slot))
                .sorted(Comparator.comparing(slot -> requireNonNull(ranks.get(slot))))
                .limit(Clay.DATA_CHUNKS)
                .map(Slot::index)
                .sorted()
                .toList();
        Map<Slot, BitSet> samples = new HashMap<>();
        Map<Integer, ByteRange> toDecode = new HashMap<>();
        wanted.forEach((slot, range) -> {
            if (chosen.contains(slot.index())) {
                samples.put(slot, Samples.of(List.of(range)));
            } else {
                toDecode.put(slot.index(), range);
            }
        });
        if (toDecode.isEmpty()) {
            return new Plan(samples, null);
        }
        if (chosen.size() < Clay.DATA_CHUNKS) {
            if (!excluded.isEmpty() && excludeOthers()) {
                return plan();
            }
            throw NetworkException.tooFew("reading blob " + sources.blob().id(), Clay.DATA_CHUNKS, failed);
        }
        Recovery recovery = clay.planRanges(chunkBytes, toDecode, chosen);
        recovery.reads()
                .forEach((chunk, ranges) -> samples.computeIfAbsent(new Slot(chunk), _ -> new BitSet())
                        .or(Samples.of(ranges)));
        samples.values().removeIf(BitSet::isEmpty);
        return new Plan(samples, recovery);
    }

    private Rank rank(Slot slot) {
        List<RebuildInput> asked =
                inputs.stream().filter(input -> input.slot.equals(slot)).toList();
        if (!asked.isEmpty() && asked.stream().allMatch(RebuildInput::isUsable)) {
            return Rank.ARRIVED;
        }
        if (late.contains(slot)) {
            return Rank.LATE;
        }
        if (!asked.isEmpty()) {
            return Rank.ASKED;
        }
        return doubtful.contains(slot) ? Rank.DOUBTFUL : Rank.UNASKED;
    }

    private RebuildInput inputFor(Slot slot, BitSet samples) {
        for (RebuildInput input : inputs) {
            if (input.slot.equals(slot) && Samples.covers(input.samples, samples)) {
                return input;
            }
        }
        inputs.add(ask(slot, samples));
        return inputs.getLast();
    }

    /**
     * Waits until all that the plan needs has arrived, or until something happens that could make another plan better.
     */
    private void awaitChange() throws InterruptedException {
        boolean anyMayHelp = inputs.size() > used.size();
        while (true) {
            List<RebuildInput> awaited = used.stream()
                    .filter(input -> input.answer() == null && !late.contains(input.slot))
                    .toList();
            long waitNanos = awaited.stream()
                    .mapToLong(input -> input.fetch.watch().waitNanos())
                    .min()
                    .orElse(Long.MAX_VALUE);
            boolean _ = events.tryAcquire(waitNanos, TimeUnit.NANOSECONDS);
            boolean anyLate = late.addAll(awaited.stream()
                    .filter(RebuildInput::isLate)
                    .map(input -> input.slot)
                    .toList());
            if (anyMayHelp
                    || anyLate
                    || (rival != null && rival.succeeded())
                    || used.stream().allMatch(RebuildInput::isUsable)
                    || used.stream().anyMatch(input -> input.fetch.failure() != null)) {
                return;
            }
        }
    }

    private void announce(ChunkFetch fetch) {
        var _ = fetch.result().whenComplete((_, _) -> events.release());
    }
}
