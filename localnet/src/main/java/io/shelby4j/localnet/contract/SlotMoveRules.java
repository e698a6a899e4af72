package io.shelby4j.localnet.contract;

import io.shelby4j.chain.contract.PlacementGroupRegistry.Group;
import io.shelby4j.chain.contract.PlacementGroupRegistry.Move;
import io.shelby4j.chain.contract.PlacementGroupRegistry.MoveCancelledEvent;
import io.shelby4j.chain.contract.PlacementGroupRegistry.SlotMovedEvent;
import io.shelby4j.chain.contract.PlacementGroupRegistry.SlotMovingEvent;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.GroupId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The part of {@code placement_group_registry.move} that changes a slot's holder. */
final class SlotMoveRules {
    private SlotMoveRules() {}

    /**
     * Updates a provider's groups after it has become active or inactive. Moves to an inactive provider are cancelled.
     */
    static void updateGroupsOf(Execution run, Address account) {
        ProviderEntry entry = ProviderRules.get(run, account);
        for (GroupId id : entry.groups()) {
            Group group = GroupRules.get(run, id);
            int slot = group.slots().indexOf(account);
            if (slot >= 0) {
                int vacating = entry.isActive() ? group.vacating() & ~(1 << slot) : group.vacating() | 1 << slot;
                GroupRules.put(
                        run,
                        id,
                        new Group(
                                group.slots(), group.capacity(), group.used(), vacating, group.since(), group.moves()));
            } else if (!entry.isActive()) {
                cancel(run, id, group.moveTo(account).orElseThrow());
            }
        }
    }

    /** Starts a handover. In a group without blobs there is nothing to copy, so it completes at once. */
    static void start(Execution run, GroupId id, int slot, Address to) {
        Group group = GroupRules.get(run, id);
        Move move = new Move(slot, to, EpochRules.number(run));
        ProviderRules.takeSlot(run, to, id, group.capacity());
        GroupRules.put(run, id, withMoves(group, Stream.concat(group.moves().stream(), Stream.of(move))));
        run.emit(new SlotMovingEvent(id, slot, to, move.epoch()));
        if (group.used() == 0) {
            finish(run, id, move);
        }
    }

    static void finish(Execution run, GroupId id, Move move) {
        Group group = without(GroupRules.get(run, id), move);
        int slot = (int) move.slot();
        long epoch = EpochRules.number(run);
        List<Address> slots = new ArrayList<>(group.slots());
        List<Long> since = new ArrayList<>(group.since());
        ProviderRules.releaseSlot(run, slots.set(slot, move.to()), id, group.capacity());
        since.set(slot, group.used() == 0 ? 0 : epoch);
        GroupRules.put(
                run,
                id,
                new Group(
                        slots, group.capacity(), group.used(), group.vacating() & ~(1 << slot), since, group.moves()));
        run.emit(new SlotMovedEvent(id, slot, move.to(), epoch));
    }

    static void cancel(Execution run, GroupId id, Move move) {
        Group group = without(GroupRules.get(run, id), move);
        GroupRules.put(run, id, group);
        ProviderRules.releaseSlot(run, move.to(), id, group.capacity());
        run.emit(new MoveCancelledEvent(id, move.slot()));
    }

    private static Group without(Group group, Move move) {
        return withMoves(group, group.moves().stream().filter(other -> !other.equals(move)));
    }

    private static Group withMoves(Group was, Stream<Move> moves) {
        return new Group(was.slots(), was.capacity(), was.used(), was.vacating(), was.since(), moves.toList());
    }
}
