package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.GROUP_IN_USE;
import static io.shelby4j.chain.ContractError.GROUP_NOT_FOUND;
import static io.shelby4j.chain.ContractError.NO_CAPACITY;
import static io.shelby4j.chain.ContractError.TOO_FEW_PROVIDERS;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.PlacementGroupRegistry.DissolveGroup;
import io.shelby4j.chain.contract.PlacementGroupRegistry.GetGroup;
import io.shelby4j.chain.contract.PlacementGroupRegistry.GetNumberOfPlacementGroups;
import io.shelby4j.chain.contract.PlacementGroupRegistry.GetPlacementGroupAddresses;
import io.shelby4j.chain.contract.PlacementGroupRegistry.Group;
import io.shelby4j.chain.contract.PlacementGroupRegistry.GroupDissolvedEvent;
import io.shelby4j.chain.contract.PlacementGroupRegistry.GroupFormedEvent;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Placement;
import io.shelby4j.protocol.Placement.Candidate;
import io.shelby4j.protocol.Slot;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Mirrors {@code placement_group_registry.move}. */
final class GroupRules {
    private static final int MAX_PROBES = 8;
    private static final long MIN_SLOT_BYTES = 1 << 20;
    private static final int MAX_PAGE = 1000;

    private static final Table<Long, Group> GROUPS = new Table<>("groups", Long.class, Group.class);
    private static final Cell<Long> FORMED = new Cell<>("groups_formed", Long.class, 0L);

    private GroupRules() {}

    static void publish(Functions functions) {
        functions.entry(DissolveGroup.class, (run, call) -> dissolve(run, call.group()));
        functions.view(GetGroup.class, (run, view) -> GROUPS.find(run, view.group()));
        functions.view(GetNumberOfPlacementGroups.class, (run, _) -> formed(run));
        functions.view(GetPlacementGroupAddresses.class, (run, view) -> addresses(run, view.first(), view.last()));
    }

    static long formed(Execution run) {
        return FORMED.get(run);
    }

    static Address addressOf(long id) {
        return Address.of(Long.toHexString(id));
    }

    static List<Address> addresses(Execution run, long first, long last) {
        return LongStream.range(first < 0 ? Long.MAX_VALUE : first, formed(run))
                .takeWhile(id -> Long.compareUnsigned(id, last) <= 0)
                .limit(MAX_PAGE)
                .mapToObj(GroupRules::addressOf)
                .toList();
    }

    static List<Address> holdersAt(Execution run, Address address) {
        long id = ByteBuffer.wrap(address.toBytes()).getLong(Address.BYTES - Long.BYTES);
        return GROUPS.find(run, id)
                .filter(_ -> addressOf(id).equals(address))
                .orElseThrow(() -> Abort.of(run, GROUP_NOT_FOUND))
                .slots();
    }

    static Optional<Group> find(Execution run, GroupId id) {
        return GROUPS.find(run, id.value());
    }

    static Group get(Execution run, GroupId id) {
        return find(run, id).orElseThrow(() -> Abort.of(run, GROUP_NOT_FOUND));
    }

    static void put(Execution run, GroupId id, Group group) {
        GROUPS.put(run, id.value(), group);
    }

    /** Returns up to eight consecutive groups, starting at a random one. Some may have been dissolved. */
    static List<GroupId> probes(Execution run, long draw) {
        long formed = formed(run);
        return LongStream.range(0, Math.min(formed, MAX_PROBES))
                .mapToObj(i -> new GroupId((Long.remainderUnsigned(draw, formed) + i) % formed))
                .toList();
    }

    /** Forms a group that includes a new provider, if enough others have room. */
    static void formGroupWith(Execution run, Address newcomer, long draw) {
        Stream<Address> others = ProviderRules.sample(run, draw).stream().filter(other -> !other.equals(newcomer));
        form(run, Stream.concat(Stream.of(newcomer), others).toList(), MIN_SLOT_BYTES, draw);
    }

    /**
     * Reserves {@code bytes} in each slot of a group. It tries random groups, then the newest, and then forms a new
     * one.
     */
    static GroupId assign(Execution run, long bytes, long draw) {
        long formed = FORMED.get(run);
        for (GroupId id : probes(run, draw)) {
            if (reserve(run, id.value(), bytes)) {
                return id;
            }
        }
        if (formed > 0 && reserve(run, formed - 1, bytes)) {
            return new GroupId(formed - 1);
        }
        require(run, ProviderRules.active(run) >= Slot.COUNT, TOO_FEW_PROVIDERS);
        form(run, ProviderRules.sample(run, draw), Math.max(bytes, MIN_SLOT_BYTES), draw);
        require(run, reserve(run, formed, bytes), NO_CAPACITY);
        return new GroupId(formed);
    }

    static void release(Execution run, GroupId id, long bytes) {
        put(run, id, using(get(run, id), -bytes));
    }

    private static Group using(Group was, long bytes) {
        return new Group(was.slots(), was.capacity(), was.used() + bytes, was.vacating(), was.since(), was.moves());
    }

    private static boolean reserve(Execution run, long id, long bytes) {
        Optional<Group> withRoom =
                GROUPS.find(run, id).filter(group -> group.open() && group.used() + bytes <= group.capacity());
        withRoom.ifPresent(group -> GROUPS.put(run, id, using(group, bytes)));
        return withRoom.isPresent();
    }

    /** Forms a group from these accounts. Does nothing unless 16 of them have {@code least} bytes to spare. */
    private static void form(Execution run, List<Address> accounts, long least, long draw) {
        List<Candidate> candidates = accounts.stream()
                .map(account -> ProviderRules.get(run, account))
                .filter(entry -> ProviderRules.canTakeSlot(entry, least))
                .map(entry -> new Candidate(
                        entry.account(), entry.failureDomain(), entry.groups().size()))
                .toList();
        if (candidates.size() < Slot.COUNT) {
            return;
        }
        List<Address> slots = new ArrayList<>(
                Placement.choose(candidates).stream().map(Candidate::account).toList());
        Collections.rotate(slots, -(int) (draw >>> 60));

        long capacity = ConfigRules.parameters(run).maxSlotBytes();
        for (Address holder : slots) {
            ProviderEntry entry = ProviderRules.get(run, holder);
            capacity = Math.min(capacity, Math.min(ProviderRules.spare(entry), entry.capacity() / Slot.COUNT));
        }
        capacity = Math.max(capacity, least);

        GroupId id = new GroupId(FORMED.get(run));
        for (Address holder : slots) {
            ProviderRules.takeSlot(run, holder, id, capacity);
        }
        GROUPS.put(run, id.value(), new Group(slots, capacity, 0, 0, Collections.nCopies(Slot.COUNT, 0L), List.of()));
        FORMED.set(run, id.value() + 1);
        run.emit(new GroupFormedEvent(id, List.copyOf(slots), capacity));
    }

    private static void dissolve(Execution run, long id) {
        Group group = GROUPS.find(run, id).orElseThrow(() -> Abort.of(run, GROUP_NOT_FOUND));
        require(run, group.vacating() != 0 && group.used() == 0, GROUP_IN_USE);
        group.slots().forEach(holder -> ProviderRules.releaseSlot(run, holder, new GroupId(id), group.capacity()));
        group.moves().forEach(move -> ProviderRules.releaseSlot(run, move.to(), new GroupId(id), group.capacity()));
        GROUPS.remove(run, id);
        run.emit(new GroupDissolvedEvent(new GroupId(id)));
    }
}
