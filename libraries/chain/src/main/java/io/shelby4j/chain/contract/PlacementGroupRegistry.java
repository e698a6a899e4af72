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
     * @param used the bytes in each slot, including those of blobs that are not yet committed
     * @param vacating bit {@code s} is set if slot {@code s} has a holder that is leaving or ejected
     * @param since the epoch in which each slot last changed hands, or zero
     */
    record Group(List<Address> slots, long capacity, long used, int vacating, List<Long> since, List<Move> moves) {
        /** Whether it takes new blobs. */
        public boolean open() {
            return vacating == 0 && moves.isEmpty();
        }

        public boolean isVacating(int slot) {
            return (vacating >> slot & 1) == 1;
        }

        public Optional<Move> moveOf(int slot) {
            return moves.stream().filter(move -> move.slot() == slot).findFirst();
        }

        public Optional<Move> moveTo(Address successor) {
            return moves.stream().filter(move -> move.to().equals(successor)).findFirst();
        }
    }

    /** A handover in progress: the slot, its successor, and the epoch in which it started. */
    record Move(long slot, Address to, long epoch) {}

    /** Frees the slots of a group that has no blobs and has a holder that is leaving or ejected. Anyone may call it. */
    record DissolveGroup(long group) implements Call {}

    record GetGroup(long group) implements View<Optional<Group>> {}

    record GetNumberOfPlacementGroups() implements View<Long> {}

    record GetPlacementGroupAddresses(long first, long last) implements View<List<Address>> {}

    record GroupFormedEvent(GroupId group, List<Address> slots, long capacity) implements Event {}

    record GroupDissolvedEvent(GroupId group) implements Event {}

    record SlotMovingEvent(GroupId group, long slot, Address to, long epoch) implements Event {}

    record SlotMovedEvent(GroupId group, long slot, Address holder, long epoch) implements Event {}

    record MoveCancelledEvent(GroupId group, long slot) implements Event {}
}
