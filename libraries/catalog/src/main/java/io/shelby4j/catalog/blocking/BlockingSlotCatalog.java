package io.shelby4j.catalog.blocking;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.SlotCatalog;
import io.shelby4j.catalog.SlotCatalog.HeldSlot;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.GroupId;
import java.util.List;

/** The blocking view of {@link SlotCatalog}. */
public final class BlockingSlotCatalog {
    private final SlotCatalog slots;

    BlockingSlotCatalog(SlotCatalog slots) {
        this.slots = slots;
    }

    public List<HeldSlot> formerlyHeldBy(Address provider) {
        return requireNonNull(slots.formerlyHeldBy(provider).collectList().block());
    }

    public List<HeldSlot> formerHoldersIn(GroupId group) {
        return requireNonNull(slots.formerHoldersIn(group).collectList().block());
    }

    public List<HeldSlot> moving() {
        return requireNonNull(slots.moving().collectList().block());
    }

    public List<HeldSlot> movingTo(Address successor) {
        return requireNonNull(slots.movingTo(successor).collectList().block());
    }

    public List<HeldSlot> movingSinceBefore(long epoch) {
        return requireNonNull(slots.movingSinceBefore(epoch).collectList().block());
    }

    public List<HeldSlot> vacating() {
        return requireNonNull(slots.vacating().collectList().block());
    }
}
