package io.shelby4j.audit.repair;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnSlot;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.catalog.SlotCatalog.HeldSlot;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Clay;
import io.shelby4j.host.Parallel;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Copies the slots of a group's open blobs to a provider that is taking the slot over. A gateway may be away for longer
 * than its providers stay, and an open blob holds data that it has acknowledged.
 *
 * <p>An open blob has no root, so nothing here can be verified. That is safe, because the successor signs for nothing
 * until the blob is closed, and because a gateway authenticates whatever it reads.
 */
final class OpenSlotCopier {
    private final BlockingCatalog catalog;
    private final RemoteProviders providers;
    private final ChunkBuyer buyer;
    private final Clay clay;

    OpenSlotCopier(BlockingCatalog catalog, RemoteProviders providers, ChunkBuyer buyer, Clay clay) {
        this.catalog = catalog;
        this.providers = providers;
        this.buyer = buyer;
        this.clay = clay.blockwise();
    }

    /** Copies whatever the successor does not have yet. It tries every blob, and then throws the first {@link ProviderException}. */
    void copyAll(OwnProvider successor, HeldSlot move) {
        PlacementGroup group = catalog.group(move.group()).orElseThrow();
        try {
            Parallel.forEach(
                    catalog.holdings().openIn(move.group()),
                    1,
                    blob -> new Copy(successor, group, blob, move.slot()).run());
        } finally {
            buyer.settle();
        }
    }

    private final class Copy {
        private final OwnProvider successor;
        private final PlacementGroup group;
        private final BlobRecord blob;
        private final Slot slot;

        /** How much each slot's holder has. Those that did not answer, or have failed a read, are left out. */
        private final Map<Slot, Long> lengths = new ConcurrentHashMap<>();

        Copy(OwnProvider successor, PlacementGroup group, BlobRecord blob, Slot slot) {
            this.successor = successor;
            this.group = group;
            this.blob = blob;
            this.slot = slot;
        }

        void run() {
            Parallel.forEach(
                    Slot.all(),
                    Slot.COUNT,
                    each -> providers
                            .length(group.holder(each), blob.id(), each)
                            .ifPresent(length -> lengths.put(
                                    each,
                                    Math.clamp(
                                            length - length % BlobLayout.BLOCK_BYTES,
                                            0,
                                            blob.layout().slotBytes()))));
            long end = available();
            long offset = catalog.provider(successor.address())
                    .flatMap(own -> providers.length(own, blob.id(), slot))
                    .orElseThrow(() -> new ProviderException(Reason.UNAVAILABLE, successor + " does not answer"));
            OwnSlot target = successor.slot(blob, slot);
            while (offset < end) {
                int start = (int) (offset % BlobLayout.FULL_CHUNK_BYTES);
                ByteRange range =
                        new ByteRange(start, (int) Math.min(BlobLayout.FULL_CHUNK_BYTES, start + end - offset));
                target.append(
                        offset,
                        fetch(
                                new ChunkRead((int) (offset / BlobLayout.FULL_CHUNK_BYTES), List.of(range), false),
                                offset + range.length()));
                offset += range.length();
            }
        }

        /** Returns the most that can be had of the slot, from its holder or by decoding. */
        private long available() {
            List<Long> others = lengths.entrySet().stream()
                    .filter(held -> !held.getKey().equals(slot))
                    .map(Map.Entry::getValue)
                    .sorted(Comparator.reverseOrder())
                    .toList();
            if (others.size() < Clay.DATA_CHUNKS && !lengths.containsKey(slot)) {
                throw tooFew();
            }
            return Math.max(
                    lengths.getOrDefault(slot, 0L),
                    others.size() < Clay.DATA_CHUNKS ? 0 : others.get(Clay.DATA_CHUNKS - 1));
        }

        private byte[] fetch(ChunkRead read, long end) {
            return buy(slot, read, end).orElseGet(() -> decode(read, end));
        }

        private byte[] decode(ChunkRead read, long end) {
            List<byte[]> chunks = Stream.generate(() -> new byte[read.dataBytes()])
                    .limit(Slot.COUNT)
                    .collect(Collectors.toCollection(ArrayList::new));
            Set<Integer> present = new HashSet<>();
            for (Slot helper : Slot.all()) {
                if (present.size() < Clay.DATA_CHUNKS) {
                    buy(helper, read, end).ifPresent(bytes -> {
                        chunks.set(helper.index(), bytes);
                        present.add(helper.index());
                    });
                }
            }
            if (present.size() < Clay.DATA_CHUNKS) {
                throw tooFew();
            }
            clay.decode(chunks.stream().map(MemorySegment::ofArray).toList(), present);
            return chunks.get(slot.index());
        }

        private Optional<byte[]> buy(Slot source, ChunkRead read, long end) {
            if (lengths.getOrDefault(source, 0L) < end) {
                return Optional.empty();
            }
            try {
                return Optional.of(buyer.buyFrom(group.holder(source), successor, blob, source, read));
            } catch (ProviderException _) {
                lengths.remove(source);
                return Optional.empty();
            }
        }

        private ProviderException tooFew() {
            return new ProviderException(Reason.UNAVAILABLE, "too few providers answer for open blob " + blob.id());
        }
    }
}
