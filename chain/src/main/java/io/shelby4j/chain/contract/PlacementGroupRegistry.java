package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.GroupId;
import java.util.List;
import java.util.Optional;

/** The placement groups. */
@MoveModule
public interface PlacementGroupRegistry {
    /**
     * Sixteen providers that keep the same blobs.
     *
     * @param capacity the bytes that each slot may hold
     * @param used the bytes that each slot holds or expects
     * @param open whether it takes new blobs
     */
    record Group(List<Address> slots, long capacity, long used, boolean open) {}

    /** Frees the slots of a closed group that holds no blob. Anyone may. */
    record DissolveGroup(long group) implements Call {}

    record GetGroup(long group) implements View<Optional<Group>> {}

    record GetNumberOfPlacementGroups() implements View<Long> {}

    record GetPlacementGroupAddresses(long first, long last) implements View<List<Address>> {}

    record GroupFormedEvent(GroupId group, List<Address> slots, long capacity) implements Event {}

    record GroupDissolvedEvent(GroupId group) implements Event {}
}
