package io.shelby4j.localnet.contract;

import io.shelby4j.chain.contract.BlobMetadata.Blob;
import io.shelby4j.chain.contract.BlobMetadata.Registration;
import io.shelby4j.chain.contract.Shelves.BlobShelvedEvent;
import io.shelby4j.chain.contract.Shelves.GetStock;
import io.shelby4j.chain.contract.Shelves.Stock;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.Challenges;
import io.shelby4j.protocol.audit.Holding;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** Mirrors {@code shelves.move}. */
final class ShelfRules {
    private static final List<Long> ZEROS = Collections.nCopies(Slot.COUNT, 0L);

    private static final Table<GroupId, Stock> STOCKS = new Table<>("stocks", GroupId.class, Stock.class);
    private static final Table<Place, Item> ITEMS = new Table<>("shelf_items", Place.class, Item.class);
    private static final Table<BlobId, Place> PLACES = new Table<>("shelf_places", BlobId.class, Place.class);

    private record Place(GroupId group, int shelf, long place) {}

    private record Item(BlobId blob, long since) {}

    private ShelfRules() {}

    static void publish(Functions functions) {
        functions.view(GetStock.class, (run, view) -> stock(run, new GroupId(view.group())));
    }

    static Stock stock(Execution run, GroupId group) {
        return STOCKS.find(run, group).orElse(new Stock(List.of(), ZEROS, ZEROS, 0));
    }

    static void add(Execution run, Registration blob, int signed) {
        int shelf = Holding.shelfOf(blob.layout());
        Stock stock = recount(run, blob, 0, signed, 1);
        put(run, blob.id(), new Place(blob.group(), shelf, stock.shelves().get(shelf) - 1));
    }

    static void remove(Execution run, Registration blob, int signed) {
        Place freed = PLACES.get(run, blob.id());
        Stock stock = recount(run, blob, signed, 0, -1);
        Place end = new Place(blob.group(), freed.shelf(), stock.shelves().get(freed.shelf()));
        BlobId last = ITEMS.get(run, end).blob();
        ITEMS.remove(run, end);
        PLACES.remove(run, blob.id());
        if (!last.equals(blob.id())) {
            put(run, last, freed);
        }
    }

    static void changeSigners(Execution run, Registration blob, int before, int after) {
        put(run, blob.id(), PLACES.get(run, blob.id()));
        recount(run, blob, before, after, 0);
    }

    /** The shelves as the running epoch's challenges see them. */
    static Challenges.Shelves unchanged(Execution run) {
        long epoch = EpochRules.number(run);
        return (holding, shelf, place) -> ITEMS.find(run, new Place(holding.group(), shelf, place))
                .filter(item -> item.since() < epoch)
                .filter(_ -> GroupRules.get(run, holding.group())
                                .since()
                                .get(holding.slot().index())
                        < epoch)
                .flatMap(item -> BlobLifecycleRules.find(run, item.blob().value()))
                .map(Blob::toRecord);
    }

    private static void put(Execution run, BlobId blob, Place place) {
        long since = EpochRules.number(run);
        ITEMS.put(run, place, new Item(blob, since));
        PLACES.put(run, blob, place);
        run.emit(new BlobShelvedEvent(blob, place.shelf(), place.place(), since));
    }

    private static Stock recount(Execution run, Registration blob, int before, int after, int blobs) {
        Stock was = stock(run, blob.group());
        BlobLayout layout = blob.layout();
        int shelf = Holding.shelfOf(layout);
        List<Long> shelves = new ArrayList<>(was.shelves());
        shelves.addAll(Collections.nCopies(Math.max(0, shelf + 1 - shelves.size()), 0L));
        shelves.set(shelf, shelves.get(shelf) + blobs);
        Stock stock = new Stock(
                shelves,
                recount(was.bytes(), layout.slotBytes(), before, after),
                recount(was.chunks(), layout.chunksets(), before, after),
                was.commits() + Math.max(0, blobs));
        STOCKS.put(run, blob.group(), stock);
        return stock;
    }

    private static List<Long> recount(List<Long> bySlot, long each, int before, int after) {
        return IntStream.range(0, Slot.COUNT)
                .mapToObj(slot -> bySlot.get(slot) + each * ((after >> slot & 1) - (before >> slot & 1)))
                .toList();
    }
}
