package io.shelby4j.audit.repair;

import static java.util.Objects.requireNonNull;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.SlotCatalog.HeldSlot;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.contract.Handovers;
import io.shelby4j.chain.contract.Shelves;
import io.shelby4j.chain.move.Call;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderStatus;
import io.shelby4j.provider.StatusSurvey;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Starts and ends the moves of slots between providers. In between, a successor's lack of the slot's chunks is a loss
 * like any other, which {@link Repairer} makes good.
 */
final class HandoverCoordinator {
    private static final Logger log = LoggerFactory.getLogger(HandoverCoordinator.class);
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(10);

    /** A provider asks for more slots until it has this part of the mean. Evening out the rest is not worth the traffic. */
    private static final double FAIR_SHARE = 0.75;

    private final OwnProviders own;
    private final ShelbyContract contract;
    private final Catalog catalog;
    private final Holdings holdings;
    private final ProviderClient client;
    private final RetryBackoff<RepairJob.Key> rebuilds;

    /** The contract refuses for reasons that the catalog does not show, and each refusal costs gas. */
    private final RetryBackoff<Object> refusals;

    HandoverCoordinator(
            OwnProviders own,
            ShelbyContract contract,
            Catalog catalog,
            ProviderClient client,
            RetryBackoff<RepairJob.Key> rebuilds,
            Clock clock) {
        this.own = own;
        this.contract = contract;
        this.catalog = catalog;
        this.holdings = new Holdings(catalog);
        this.client = client;
        this.rebuilds = rebuilds;
        this.refusals = new RetryBackoff<>(clock);
    }

    void step() {
        List<HeldSlot> moving = all(catalog.slots().moving());
        moving.forEach(move ->
                own.find(move.provider()).ifPresent(successor -> attempt(move, () -> complete(successor, move))));
        all(catalog.slots().vacating()).forEach(this::findSuccessor);
        if (!moving.isEmpty()) {
            all(Mono.zip(
                                    catalog.audits().epoch(),
                                    contract.auditPolicy(),
                                    (epoch, policy) -> epoch.number() - policy.responseEpochs())
                            .flatMapMany(catalog.slots()::movingSinceBefore))
                    .forEach(this::findSuccessor);
        }
        takeShares();
    }

    /** Anyone may ask. Those who share the group do, since its data is what they are paid for. */
    private void findSuccessor(HeldSlot slot) {
        attempt(
                List.of(slot),
                () -> catalog.group(slot.group())
                        .flatMapIterable(PlacementGroup::slots)
                        .flatMap(holder -> Mono.justOrEmpty(own.find(holder.address())))
                        .next()
                        .blockOptional()
                        .ifPresent(member -> send(
                                member,
                                new Handovers.MoveSlot(
                                        slot.group().value(), slot.slot().index()))));
    }

    /** From here on the successor answers for every blob of the group, so it first has its disk searched for each. */
    private void complete(OwnProvider successor, HeldSlot move) {
        if (toEndWithout(successor, move, successor.status()).isEmpty()) {
            return;
        }
        long commits = requireNonNull(
                        contract.view(new Shelves.GetStock(move.group().value()))
                                .block())
                .commits();
        long version = requireNonNull(contract.node().head().block()).version();
        catalog.awaitVersion(version, CATALOG_WAIT).block();
        toEndWithout(successor, move, successor.takeStock(move.group(), version))
                .ifPresent(without -> {
                    send(successor, new Handovers.CompleteMove(move.group().value(), commits, without));
                    log.info("Slot {} of group {} has passed to {}", move.slot(), move.group(), successor);
                });
    }

    /**
     * The blobs that the successor would answer for and lacks, unless the move must wait for one. If they are too many for
     * one call, the others are given up here.
     */
    private Optional<List<Long>> toEndWithout(OwnProvider successor, HeldSlot move, Mono<ProviderStatus> status) {
        List<Long> without = new ArrayList<>();
        for (Mono<ProviderStatus> page = status; ; ) {
            ProviderStatus.Loss loss = requireNonNull(page.block()).lossIn(move.group());
            List<BlobId> owed =
                    all(catalog.blobs(loss.blobs().stream().map(BlobId::new).toList())
                            .filter(blob -> blob.state() == BlobRecord.State.READY
                                    && blob.signed().contains(move.slot()))
                            .map(BlobRecord::id));
            if (!owed.isEmpty() && !mayGiveUp(owed, move)) {
                return Optional.empty();
            }
            owed.forEach(blob -> without.add(blob.value()));
            while (without.size() > BlobMetadata.MAX_BATCH) {
                List<Long> batch = without.subList(0, BlobMetadata.MAX_BATCH);
                send(successor, new Handovers.GiveUpBlobs(move.group().value(), List.copyOf(batch)));
                batch.clear();
            }
            if (loss.next().isEmpty()) {
                return Optional.of(without);
            }
            page = successor.status(loss.next().getAsLong());
        }
    }

    /**
     * A blob that cannot be rebuilt must not hold up the others for ever. But it is given up only if the slot's holder
     * is ejected, or says itself that it has lost the blob: silence may be an outage.
     */
    private boolean mayGiveUp(List<BlobId> blobs, HeldSlot move) {
        if (!blobs.stream().allMatch(blob -> rebuilds.isStubborn(new RepairJob.Key(move.provider(), blob)))) {
            return false;
        }
        Provider holder = requireNonNull(catalog.group(move.group()).block()).holder(move.slot());
        return holder.state() == Provider.State.EJECTED
                || requireNonNull(StatusSurvey.take(client, Map.of(holder.address(), holder.url()))
                                .block())
                        .of(holder.address())
                        .filter(status -> blobs.stream().allMatch(status.lossIn(move.group())::mayInclude))
                        .isPresent();
    }

    /** One slot at a time for each. A move in an empty group is over at once, so there may be several turns. */
    private void takeShares() {
        for (List<OwnProvider> needy = needy(); !needy.isEmpty(); needy = needy()) {
            boolean anyTaken = false;
            for (OwnProvider provider : needy) {
                anyTaken |= attempt(provider.address(), () -> send(provider, new Handovers.TakeShare()));
            }
            if (!anyTaken) {
                return;
            }
        }
    }

    private List<OwnProvider> needy() {
        Map<Address, Integer> held = requireNonNull(holdings.slotCounts().block());
        Map<Address, Integer> active = requireNonNull(catalog.providers()
                .filter(provider -> provider.state() == Provider.State.ACTIVE)
                .collectMap(Provider::address, provider -> held.getOrDefault(provider.address(), 0))
                .block());
        IntSummaryStatistics counts =
                active.values().stream().mapToInt(Integer::intValue).summaryStatistics();
        return own.all().stream()
                .filter(provider -> {
                    Integer slots = active.get(provider.address());
                    return slots != null && slots < FAIR_SHARE * counts.getAverage() && slots + 2 <= counts.getMax();
                })
                .filter(provider -> refusals.isDue(provider.address())
                        && all(catalog.slots().movingTo(provider.address())).isEmpty())
                .filter(provider ->
                        provider.status().onErrorComplete().blockOptional().isPresent())
                .toList();
    }

    /** Waits for the catalog, so that the next step does not ask for the same again. */
    private void send(OwnProvider sender, Call call) {
        sender.account()
                .send(call)
                .flatMap(done -> catalog.awaitVersion(done.version(), CATALOG_WAIT))
                .block();
    }

    /** One provider's trouble, such as an account without gas, must not hold up the others. */
    private boolean attempt(Object task, Runnable step) {
        if (!refusals.isDue(task)) {
            return false;
        }
        try {
            step.run();
            refusals.forget(task);
            return true;
        } catch (ChainException | ProviderException e) {
            refusals.failed(task);
            boolean routine = e instanceof ContractAbort abort && abort.error() != ContractError.NO_SUCCESSOR;
            log.atLevel(routine ? Level.DEBUG : Level.WARN)
                    .log("A slot could not be moved, and will be tried again: {}", e.getMessage());
            return false;
        }
    }

    private static <T> List<T> all(Flux<T> items) {
        return requireNonNull(items.collectList().block());
    }
}
