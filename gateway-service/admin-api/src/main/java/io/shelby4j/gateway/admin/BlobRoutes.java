package io.shelby4j.gateway.admin;

import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.catalog.blocking.BlockingInventory;
import io.shelby4j.coding.Hash;
import io.shelby4j.gateway.blobstore.health.NetworkHealth;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The network's blobs and placement groups, as the catalog has them. */
public final class BlobRoutes implements AdminApi.Section {
    private final BlockingCatalog catalog;
    private final BlockingInventory inventory;
    private final Address account;
    private final NetworkHealth health;

    record Listed(
            long id,
            Address owner,
            boolean isOwn,
            String name,
            String state,
            boolean isOpen,
            long size,
            String encoding,
            int chunksets,
            long group,
            @Nullable Hash root,
            Instant createdAt,
            Instant expiresAt) {}

    record Chunk(int slot, Address provider, String failureDomain, String state) {}

    record Detail(Listed blob, List<Chunk> chunks) {}

    record Seat(int slot, Address provider, String failureDomain) {}

    record Group(long id, long blobs, long bytes, List<Seat> slots) {}

    public BlobRoutes(BlockingCatalog catalog, Address account, NetworkHealth health) {
        this.catalog = catalog;
        this.inventory = catalog.inventory();
        this.account = account;
        this.health = health;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/blobs", request -> Page.of(request, limit -> newestFirst(request, limit), Listed::id));
        api.read("/blobs/{id}", request -> detail(request.pathNumber("id")));
        api.read("/placement", request -> Page.of(request, limit -> groups(request, limit), Group::id));
    }

    private List<Listed> newestFirst(Request request, int limit) {
        return inventory.blobsBelow(request.number("after").orElse(Long.MAX_VALUE), limit).stream()
                .map(this::describe)
                .toList();
    }

    private Detail detail(long id) {
        BlobRecord blob = catalog.blob(new BlobId(id))
                .orElseThrow(() -> new NoSuchElementException("the catalog has no blob " + id));
        if (blob.state() != BlobRecord.State.READY && !blob.isOpen()) {
            return new Detail(describe(blob), List.of());
        }
        Set<Slot> missing = blob.isOpen() ? Set.of() : health.lacking(blob);
        return new Detail(describe(blob), eachSlot(blob.group(), (slot, holder) -> {
            String state = !blob.signed().contains(slot) ? "unsigned" : missing.contains(slot) ? "missing" : "held";
            return new Chunk(slot.index(), holder.address(), holder.failureDomain(), state);
        }));
    }

    private List<Group> groups(Request request, int limit) {
        return inventory.groupsAbove(request.number("after").orElse(-1), limit).stream()
                .map(load -> new Group(
                        load.group().value(),
                        load.blobs(),
                        load.bytes(),
                        eachSlot(
                                load.group(),
                                (slot, holder) -> new Seat(slot.index(), holder.address(), holder.failureDomain()))))
                .toList();
    }

    private <T> List<T> eachSlot(GroupId id, BiFunction<Slot, Provider, T> describe) {
        return catalog.group(id).stream()
                .flatMap(group -> Slot.all().stream().map(slot -> describe.apply(slot, group.holder(slot))))
                .toList();
    }

    private Listed describe(BlobRecord blob) {
        return new Listed(
                blob.id().value(),
                blob.owner(),
                blob.owner().equals(account),
                blob.name(),
                blob.state().name().toLowerCase(Locale.ROOT),
                blob.isOpen(),
                blob.layout().size(),
                blob.layout().encoding().name().toLowerCase(Locale.ROOT),
                blob.layout().chunksets(),
                blob.group().value(),
                blob.root(),
                blob.createdAt(),
                blob.expiresAt());
    }
}
