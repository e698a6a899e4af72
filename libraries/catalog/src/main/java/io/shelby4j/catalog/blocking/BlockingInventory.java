package io.shelby4j.catalog.blocking;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Inventory;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import java.util.List;

/** The blocking view of {@link Inventory}. */
public final class BlockingInventory {
    private final Inventory inventory;

    BlockingInventory(Inventory inventory) {
        this.inventory = inventory;
    }

    public List<BlobRecord> blobsBelow(long id, int limit) {
        return requireNonNull(inventory.blobsBelow(id, limit).collectList().block());
    }

    public List<Inventory.Load> groupsAbove(long id, int limit) {
        return requireNonNull(inventory.groupsAbove(id, limit).collectList().block());
    }

    public Inventory.Settled closedChannels(Address account) {
        return requireNonNull(inventory.closedChannels(account).block());
    }
}
