package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.GROUP_CHANGED;
import static io.shelby4j.chain.ContractError.HOLDER_NOT_EJECTED;
import static io.shelby4j.chain.ContractError.NOT_SUCCESSOR;
import static io.shelby4j.chain.ContractError.NO_SHARE;
import static io.shelby4j.chain.ContractError.NO_SUCCESSOR;
import static io.shelby4j.chain.ContractError.SLOT_STAYS;
import static io.shelby4j.chain.ContractError.TOO_FEW_SIGNERS;
import static io.shelby4j.chain.ContractError.TOO_MANY_MOVES;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.Handovers.CompleteMove;
import io.shelby4j.chain.contract.Handovers.GiveUpBlobs;
import io.shelby4j.chain.contract.Handovers.MoveSlot;
import io.shelby4j.chain.contract.Handovers.TakeShare;
import io.shelby4j.chain.contract.PlacementGroupRegistry.Group;
import io.shelby4j.chain.contract.PlacementGroupRegistry.Move;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.coding.Clay;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Mirrors {@code handovers.move}. */
final class HandoverRules {
    private static final int MAX_UNTESTED_FOR_LEAVER = 3;
    private static final int MAX_UNTESTED_FOR_SHARE = 2;
    private static final int PERIODS_FOR_ACTIVE_SUCCESSOR = 7;

    private HandoverRules() {}

    static void publish(Functions functions) {
        functions.entry(MoveSlot.class, HandoverRules::moveSlot);
        functions.entry(TakeShare.class, (run, _) -> takeShare(run));
        functions.entry(CompleteMove.class, HandoverRules::complete);
        functions.entry(GiveUpBlobs.class, HandoverRules::giveUp);
    }

    private static void moveSlot(Execution run, MoveSlot call) {
        GroupId id = new GroupId(call.group());
        Group group = GroupRules.get(run, id);
        require(run, ConfigRules.within(call.slot(), 0, Slot.COUNT - 1), SLOT_STAYS);
        int slot = (int) call.slot();
        Optional<Move> replaced = group.moveOf(slot);
        if (replaced.isPresent()) {
            require(run, hasStalled(run, replaced.get()), SLOT_STAYS);
            SlotMoveRules.cancel(run, id, replaced.get());
            if (!group.isVacating(slot)) {
                return;
            }
        } else {
            require(run, group.isVacating(slot), SLOT_STAYS);
            if (!holderIsEjected(run, group, slot)) {
                require(run, !isUntested(run, group, slot), SLOT_STAYS);
                require(run, untested(run, group) < MAX_UNTESTED_FOR_LEAVER, TOO_MANY_MOVES);
            }
        }
        List<String> domains = domains(run, group);
        Optional<ProviderEntry> successor = ProviderRules.sample(run, run.random()).stream()
                .filter(account -> !account.equals(nextHolder(group, slot)))
                .map(account -> ProviderRules.get(run, account))
                .filter(entry -> canJoin(entry, id, group))
                .min(Comparator.comparingLong(entry -> slotsInDomain(domains, slot, entry.failureDomain())));
        require(run, replaced.isPresent() || successor.isPresent(), NO_SUCCESSOR);
        successor.ifPresent(entry -> SlotMoveRules.start(run, id, slot, entry.account()));
    }

    private static void takeShare(Execution run) {
        ProviderEntry taker = ProviderRules.get(run, run.sender());
        long draw = run.random();
        for (GroupId id : GroupRules.probes(run, draw)) {
            Optional<Integer> slot = GroupRules.find(run, id)
                    .filter(group -> canJoin(taker, id, group) && untested(run, group) < MAX_UNTESTED_FOR_SHARE)
                    .flatMap(group -> surplusSlot(run, group, taker, (int) (draw >>> 60)));
            if (slot.isPresent()) {
                SlotMoveRules.start(run, id, slot.get(), taker.account());
                return;
            }
        }
        throw Abort.of(run, NO_SHARE);
    }

    private static void complete(Execution run, CompleteMove call) {
        GroupId id = new GroupId(call.group());
        Move move = sendersMove(run, id);
        require(run, ShelfRules.stock(run, id).commits() == call.commits(), GROUP_CHANGED);
        removeSigner(run, id, move, call.without());
        SlotMoveRules.finish(run, id, move);
    }

    private static void giveUp(Execution run, GiveUpBlobs call) {
        GroupId id = new GroupId(call.group());
        Move move = sendersMove(run, id);
        require(run, holderIsEjected(run, GroupRules.get(run, id), (int) move.slot()), HOLDER_NOT_EJECTED);
        removeSigner(run, id, move, call.blobs());
    }

    private static Move sendersMove(Execution run, GroupId id) {
        return GroupRules.get(run, id).moveTo(run.sender()).orElseThrow(() -> Abort.of(run, NOT_SUCCESSOR));
    }

    private static boolean holderIsEjected(Execution run, Group group, int slot) {
        return ProviderRules.get(run, group.slots().get(slot)).ejected();
    }

    private static void removeSigner(Execution run, GroupId id, Move move, List<Long> blobs) {
        int fewest = BlobLifecycleRules.removeSigner(run, id, (int) move.slot(), blobs);
        boolean hasWaited = EpochRules.number(run)
                > move.epoch() + AuditTermsRules.policy(run).responseEpochs();
        require(run, fewest >= Clay.DATA_CHUNKS || hasWaited, TOO_FEW_SIGNERS);
    }

    private static boolean hasStalled(Execution run, Move move) {
        long window = AuditTermsRules.policy(run).responseEpochs();
        long epoch = EpochRules.number(run);
        boolean silent = SeatRules.lastReport(run, move.to()) + window < epoch;
        return epoch - move.epoch() > (silent ? window : PERIODS_FOR_ACTIVE_SUCCESSOR * window);
    }

    /**
     * Chooses the slot to take. Its holder has the most slots among those that the taker can replace without
     * concentrating the group in fewer failure domains.
     */
    private static Optional<Integer> surplusSlot(Execution run, Group group, ProviderEntry taker, int first) {
        List<String> domains = domains(run, group);
        List<Integer> held = group.slots().stream()
                .map(holder -> ProviderRules.get(run, holder).groups().size())
                .toList();
        return IntStream.range(0, Slot.COUNT)
                .mapToObj(i -> (first + i) % Slot.COUNT)
                .filter(slot -> held.get(slot) > taker.groups().size() + 1 && !isUntested(run, group, slot))
                .filter(slot -> slotsInDomain(domains, slot, taker.failureDomain())
                        <= slotsInDomain(domains, slot, domains.get(slot)))
                .max(Comparator.comparing(held::get));
    }

    private static boolean isUntested(Execution run, Group group, int slot) {
        long since = group.since().get(slot);
        boolean recent = since > 0
                && EpochRules.number(run) <= since + AuditTermsRules.policy(run).responseEpochs() + 1;
        return group.moveOf(slot).isPresent() || (recent && group.used() > 0);
    }

    private static long untested(Execution run, Group group) {
        return IntStream.range(0, Slot.COUNT)
                .filter(slot -> isUntested(run, group, slot))
                .count();
    }

    private static boolean canJoin(ProviderEntry entry, GroupId id, Group group) {
        return !entry.groups().contains(id) && ProviderRules.canTakeSlot(entry, group.capacity());
    }

    private static Address nextHolder(Group group, int slot) {
        return group.moveOf(slot).map(Move::to).orElse(group.slots().get(slot));
    }

    /** Returns each slot's failure domain, as it will be once the pending moves are complete. */
    private static List<String> domains(Execution run, Group group) {
        return IntStream.range(0, Slot.COUNT)
                .mapToObj(
                        slot -> ProviderRules.get(run, nextHolder(group, slot)).failureDomain())
                .toList();
    }

    private static long slotsInDomain(List<String> domains, int exceptSlot, String domain) {
        return IntStream.range(0, Slot.COUNT)
                .filter(slot -> slot != exceptSlot && domains.get(slot).equals(domain))
                .count();
    }
}
