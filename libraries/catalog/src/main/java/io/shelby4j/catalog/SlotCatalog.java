package io.shelby4j.catalog;

import io.r2dbc.spi.Readable;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import reactor.core.publisher.Flux;

/** Queries for the holders of slots, and for handovers in progress. Dissolved groups are left out. */
public final class SlotCatalog {
    private static final String HOLDERS = "select group_id, slot, provider from catalog.group_slot where not dissolved";
    private static final String SUCCESSORS =
            "select group_id, slot, successor as provider from catalog.group_slot where successor is not null";
    private static final String FORMER = "select group_id, slot, provider from catalog.former_holder";
    private static final String IN_ORDER = " order by group_id, slot";

    private final Catalog catalog;

    public record HeldSlot(GroupId group, Slot slot, Address provider) {}

    SlotCatalog(Catalog catalog) {
        this.catalog = catalog;
    }

    public Flux<HeldSlot> heldBy(Address holder) {
        return catalog.query(HOLDERS + " and provider = $1" + IN_ORDER, SlotCatalog::read, (Object) holder.toBytes());
    }

    /** Returns the slots that a provider has handed over, oldest handover first. */
    public Flux<HeldSlot> formerlyHeldBy(Address provider) {
        return catalog.query(
                FORMER + " where provider = $1 order by until", SlotCatalog::read, (Object) provider.toBytes());
    }

    /** Returns the former holders of the group's slots, most recent handover first. */
    public Flux<HeldSlot> formerHoldersIn(GroupId group) {
        return catalog.query(FORMER + " where group_id = $1 order by until desc", SlotCatalog::read, group.value());
    }

    /** Returns the slots that are being handed over, each with its successor as the provider. */
    public Flux<HeldSlot> moving() {
        return catalog.query(SUCCESSORS + IN_ORDER, SlotCatalog::read);
    }

    public Flux<HeldSlot> movingTo(Address successor) {
        return catalog.query(
                SUCCESSORS + " and successor = $1" + IN_ORDER, SlotCatalog::read, (Object) successor.toBytes());
    }

    /** Like {@link #moving}, but only the handovers that began before this epoch. */
    public Flux<HeldSlot> movingSinceBefore(long epoch) {
        return catalog.query(SUCCESSORS + " and move_epoch < $1" + IN_ORDER, SlotCatalog::read, epoch);
    }

    /** Returns the slots whose holder is retiring or ejected, and that have no successor yet. */
    public Flux<HeldSlot> vacating() {
        String leaving = "select address from catalog.provider where state in ('LEAVING', 'EJECTED')";
        return catalog.query(
                HOLDERS + " and successor is null and provider in (" + leaving + ")" + IN_ORDER, SlotCatalog::read);
    }

    /** Returns a page of the group's committed blobs, ordered by id. For the first page, {@code afterId} is -1. */
    public Flux<BlobRecord> readyBlobs(GroupId group, long afterId, int limit) {
        return catalog.query(
                Catalog.BLOBS + " where group_id = $1 and state = 'READY' and id > $2 order by id limit $3",
                Catalog::readBlob,
                group.value(),
                afterId,
                limit);
    }

    private static HeldSlot read(Readable row) {
        return new HeldSlot(
                new GroupId(Catalog.number(row, "group_id")),
                new Slot(Catalog.get(row, "slot", Integer.class)),
                Catalog.address(row, "provider"));
    }
}
