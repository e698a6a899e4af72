package io.shelby4j.catalog;

import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.util.List;

/** The providers that store a blob's chunks, in slot order. */
public record PlacementGroup(GroupId id, List<Provider> slots) {
    public PlacementGroup {
        slots = List.copyOf(slots);
    }

    public Provider holder(Slot slot) {
        return slots.get(slot.index());
    }
}
