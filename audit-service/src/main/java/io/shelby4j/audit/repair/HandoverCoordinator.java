package io.shelby4j.audit.repair;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.SlotCatalog.HeldSlot;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.catalog.blocking.BlockingHoldings;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.contract.Handovers;
import io.shelby4j.chain.contract.Shelves;
import io.shelby4j.chain.move.Call;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderStatus;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Starts and completes the handover of slots between providers. The chunks of committed blobs that a successor lacks are reported as lost, and {@link Repairer} fetches them like any others.
 */
final class HandoverCoordinator {
    private static final Logger log = LoggerFactory.getLogger(HandoverCoordinator.class);
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(10);

    /**
     * A provider asks for more slots until it holds this fraction of the mean. A more even spread is not worth the
     * traffic.
     */
    private static final double FAIR_SHARE = 0.75;

    private final OwnProviders own;
    private final BlockingContract contract;
    private final BlockingCatalog catalog;
    private final BlockingHoldings holdings;
    private final RemoteProviders providers;
    private final OpenSlotCopier openSlots;
    private final RetryBackoff<RepairJob.Key> rebuildBackoff;

    /**
     * Retries are delayed, because the contract may refuse for reasons that the catalog does not show, and each refusal
     * costs gas.
     */
    private final RetryBackoff<Object> transactionBackoff;

    HandoverCoordinator(
            OwnProviders own,
            BlockingContract contract,
            BlockingCatalog catalog,
            RemoteProviders providers,
            OpenSlotCopier openSlots,
            RetryBackoff<RepairJob.Key> rebuildBackoff,
            Clock clock) {
        this.own = own;
        this.contract = contract;
        this.catalog = catalog;
        this.holdings = catalog.holdings();
        this.providers = providers;
        this.openSlots = openSlots;
        this.rebuildBackoff = rebuildBackoff;
        this.transactionBackoff = new RetryBackoff<>(clock);
    }

    void step() {
        List<HeldSlot> moving = catalog.slots().moving();
        moving.forEach(move ->
                own.find(move.provider()).ifPresent(successor -> attempt(move, () -> complete(successor, move))));
        catalog.slots().vacating().forEach(this::findSuccessor);
        if (!moving.isEmpty()) {
            // A handover that has taken too long may be given to another successor.
            overdueMoves().forEach(this::findSuccessor);
        }
        rebalance();
    }

    /**
     * Asks the contract to choose a successor. Any account may ask, but only providers in the same group do, because
     * they are paid for that group's data.
     */
    private void findSuccessor(HeldSlot slot) {
        attempt(
                List.of(slot),
                () -> catalog.group(slot.group()).stream()
                        .flatMap(group -> group.slots().stream())
                        .flatMap(holder -> own.find(holder.address()).stream())
                        .findFirst()
                        .ifPresent(member -> send(
                                member,
                                new Handovers.MoveSlot(
                                        slot.group().value(), slot.slot().index()))));
    }

    /**
     * Completing a handover makes the successor responsible for every blob in the group, so its volume is searched for
     * all of them first.
     */
    private void complete(OwnProvider successor, HeldSlot move) {
        if (blobsToDeclareLost(successor, move, successor.status()).isEmpty()) {
            return;
        }
        copyOpenBlobs(successor, move);
        long commits = contract.view(new Shelves.GetStock(move.group().value())).commits();
        long version = contract.head().version();
        catalog.awaitVersion(version, CATALOG_WAIT);
        blobsToDeclareLost(successor, move, successor.scanForMissingSlots(move.group(), version))
                .ifPresent(lost -> {
                    send(successor, new Handovers.CompleteMove(move.group().value(), commits, lost));
                    log.info("Slot {} of group {} has passed to {}", move.slot(), move.group(), successor);
                });
    }

    /**
     * An open blob that cannot be copied delays the handover for one response period. It must not block it forever, since anyone can open a blob.
     */
    private void copyOpenBlobs(OwnProvider successor, HeldSlot move) {
        try {
            openSlots.copyAll(successor, move);
        } catch (ProviderException e) {
            if (!overdueMoves().contains(move)) {
                throw e;
            }
            log.warn("{} takes over its slot without all open blobs: {}", successor, e.getMessage());
        }
    }

    private List<HeldSlot> overdueMoves() {
        return catalog.audits()
                .epoch()
                .map(epoch -> catalog.slots()
                        .movingSinceBefore(
                                epoch.number() - contract.auditPolicy().responseEpochs()))
                .orElse(List.of());
    }

    /**
     * Returns the blobs that the successor would be responsible for but lacks, or nothing if the handover must wait for
     * one of them. If there are too many for one transaction, this method declares the excess lost itself.
     */
    private Optional<List<Long>> blobsToDeclareLost(OwnProvider successor, HeldSlot move, ProviderStatus status) {
        List<Long> lost = new ArrayList<>();
        for (ProviderStatus page = status; ; ) {
            ProviderStatus.Loss loss = page.lossIn(move.group());
            List<BlobId> missing = catalog
                    .blobs(loss.blobs().stream().map(BlobId::new).toList())
                    .stream()
                    .filter(blob -> blob.state() == BlobRecord.State.READY
                            && blob.signed().contains(move.slot()))
                    .map(BlobRecord::id)
                    .toList();
            if (!missing.isEmpty() && !mayGiveUp(missing, move)) {
                return Optional.empty();
            }
            missing.forEach(blob -> lost.add(blob.value()));
            while (lost.size() > BlobMetadata.SAFE_BATCH) {
                List<Long> batch = lost.subList(0, BlobMetadata.SAFE_BATCH);
                send(successor, new Handovers.GiveUpBlobs(move.group().value(), List.copyOf(batch)));
                batch.clear();
            }
            if (loss.next().isEmpty()) {
                return Optional.of(lost);
            }
            page = successor.status(loss.next().getAsLong());
        }
    }

    /**
     * A blob that cannot be rebuilt must not block the handover forever. But it is declared lost only if the current
     * holder is ejected, or itself reports the blob as lost. A holder that does not answer may only be having an
     * outage.
     */
    private boolean mayGiveUp(List<BlobId> blobs, HeldSlot move) {
        if (!blobs.stream().allMatch(blob -> rebuildBackoff.keepsFailing(new RepairJob.Key(move.provider(), blob)))) {
            return false;
        }
        Provider holder = catalog.group(move.group()).orElseThrow().holder(move.slot());
        return holder.state() == Provider.State.EJECTED
                || providers
                        .survey(List.of(holder))
                        .of(holder.address())
                        .filter(status -> blobs.stream().allMatch(status.lossIn(move.group())::mayInclude))
                        .isPresent();
    }

    /**
     * Makes each underloaded provider take over one slot at a time. A handover in an empty group completes at once, so
     * this repeats until no provider can take another.
     */
    private void rebalance() {
        for (List<OwnProvider> underloaded = underloadedProviders();
                !underloaded.isEmpty();
                underloaded = underloadedProviders()) {
            boolean anyTaken = false;
            for (OwnProvider provider : underloaded) {
                anyTaken |= attempt(provider.address(), () -> send(provider, new Handovers.TakeShare()));
            }
            if (!anyTaken) {
                return;
            }
        }
    }

    private List<OwnProvider> underloadedProviders() {
        Map<Address, Integer> held = holdings.slotCounts();
        Map<Address, Integer> active = catalog.providers().stream()
                .filter(provider -> provider.state() == Provider.State.ACTIVE)
                .collect(Collectors.toMap(Provider::address, provider -> held.getOrDefault(provider.address(), 0)));
        IntSummaryStatistics counts =
                active.values().stream().mapToInt(Integer::intValue).summaryStatistics();
        return own.all().stream()
                .filter(provider -> {
                    Integer slots = active.get(provider.address());
                    return slots != null && slots < FAIR_SHARE * counts.getAverage() && slots + 2 <= counts.getMax();
                })
                .filter(provider -> transactionBackoff.isDue(provider.address())
                        && catalog.slots().movingTo(provider.address()).isEmpty())
                .filter(OwnProvider::isReachable)
                .toList();
    }

    /** Waits until the catalog shows the result, so that the next step does not send the same call again. */
    private void send(OwnProvider sender, Call call) {
        catalog.awaitVersion(sender.account().send(call).version(), CATALOG_WAIT);
    }

    /**
     * Returns whether the step ran and succeeded. One provider's failure, such as an account without gas, must not stop
     * the others.
     */
    private boolean attempt(Object task, Runnable step) {
        if (!transactionBackoff.isDue(task)) {
            return false;
        }
        try {
            step.run();
            transactionBackoff.reset(task);
            return true;
        } catch (ChainException | ProviderException e) {
            transactionBackoff.failed(task);
            boolean routine = e instanceof ContractAbort abort && abort.error() != ContractError.NO_SUCCESSOR;
            log.atLevel(routine ? Level.DEBUG : Level.WARN)
                    .log("A slot could not be moved, and will be tried again: {}", e.getMessage());
            return false;
        }
    }
}
