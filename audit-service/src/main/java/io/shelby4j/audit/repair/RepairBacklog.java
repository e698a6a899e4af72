package io.shelby4j.audit.repair;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.SlotCatalog.HeldSlot;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderStatus;
import io.shelby4j.provider.StatusSurvey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;

/** Finds the work afresh in each round, from the providers' own reports and the catalog. So a crash loses no queue. */
final class RepairBacklog {
    private static final int MAX_UNSIGNED = 1000;
    private static final int MAX_FORMER_HOLDERS = 48;

    private final OwnProviders own;
    private final Catalog catalog;
    private final Holdings holdings;
    private final ProviderClient client;
    private final RetryBackoff<RepairJob.Key> retryBackoff;
    /** Where each provider's next look at its later losses begins. Without those, blobs that cannot be rebuilt would hide them. */
    private final Map<Address, Long> laterLosses = new HashMap<>();

    private final Map<Address, Long> laterUnsigned = new HashMap<>();

    private record Want(OwnProvider provider, BlobRecord blob, Slot slot, boolean urgent) {}

    RepairBacklog(OwnProviders own, Catalog catalog, ProviderClient client, RetryBackoff<RepairJob.Key> retryBackoff) {
        this.own = own;
        this.catalog = catalog;
        this.holdings = new Holdings(catalog);
        this.client = client;
        this.retryBackoff = retryBackoff;
    }

    /** In no order. A provider that does not answer has none. */
    List<RepairJob> jobs() {
        StatusSurvey ours = survey(catalog.providers()
                .filter(provider -> own.find(provider.address()).isPresent()));
        Set<Address> unsigned =
                Set.copyOf(requireNonNull(holdings.withUnsigned().collectList().block()));
        List<Want> wants = new ArrayList<>();
        for (OwnProvider provider : own.all()) {
            ours.of(provider.address())
                    .filter(status -> !status.losses().isEmpty()
                            || unsigned.contains(provider.address())
                            || !provider.urgent().isEmpty())
                    .ifPresent(status -> wants.addAll(wants(provider, status)));
        }
        if (wants.isEmpty()) {
            return List.of();
        }
        Map<GroupId, PlacementGroup> groups = requireNonNull(Flux.fromIterable(wants)
                .map(want -> want.blob().group())
                .distinct()
                .concatMap(catalog::group)
                .collectMap(PlacementGroup::id)
                .block());
        StatusSurvey holders = survey(Flux.fromIterable(groups.values()).flatMapIterable(PlacementGroup::slots));
        Map<GroupId, Map<Slot, List<Provider>>> formers = new HashMap<>();
        return wants.stream()
                .map(want -> {
                    PlacementGroup group = requireNonNull(groups.get(want.blob().group()));
                    Set<Slot> lacking = holders.lacking(
                            want.blob(), slot -> group.holder(slot).address());
                    boolean hasFailed = retryBackoff.failures(new RepairJob.Key(
                                    want.provider().address(), want.blob().id()))
                            > 0;
                    return new RepairJob(
                            want.provider(),
                            want.blob(),
                            want.slot(),
                            group,
                            hasFailed ? formers.computeIfAbsent(group.id(), this::formerHolders) : Map.of(),
                            lacking,
                            want.urgent());
                })
                .toList();
    }

    private List<Want> wants(OwnProvider provider, ProviderStatus status) {
        Map<GroupId, Slot> slots =
                requireNonNull(holdings.of(provider.address()).block());
        // A duty outlasts a hand-over.
        Map<GroupId, Slot> answerable = new HashMap<>(requireNonNull(catalog.slots()
                .formerlyHeldBy(provider.address())
                .collectMap(HeldSlot::group, HeldSlot::slot)
                .block()));
        answerable.putAll(slots);
        Set<BlobId> urgent = Set.copyOf(provider.urgent());
        List<BlobId> lost = Stream.of(status.lostBlobs(), laterLosses(provider, status), urgent)
                .flatMap(Collection::stream)
                .toList();
        List<Want> wants = requireNonNull(catalog.blobs(lost)
                .concatWith(Flux.fromIterable(unsignedBy(provider.address())))
                .distinct(BlobRecord::id)
                .filter(blob -> blob.state() == BlobRecord.State.READY
                        && (urgent.contains(blob.id()) ? answerable : slots).containsKey(blob.group()))
                .map(blob -> new Want(
                        provider, blob, requireNonNull(answerable.get(blob.group())), urgent.contains(blob.id())))
                .collectList()
                .block());
        Set<BlobId> wanted = wants.stream().map(want -> want.blob().id()).collect(Collectors.toSet());
        urgent.stream().filter(id -> !wanted.contains(id)).forEach(provider.urgent()::remove);
        return wants;
    }

    /** Another page in each round, of those that the status had no room for. */
    private List<BlobId> laterLosses(OwnProvider provider, ProviderStatus status) {
        Long from = laterLosses.remove(provider.address());
        OptionalLong second = status.next();
        if (second.isEmpty()) {
            return List.of();
        }
        Optional<ProviderStatus> page = provider.status(requireNonNullElse(from, second.getAsLong()))
                .onErrorComplete(ProviderException.class)
                .blockOptional();
        page.ifPresent(found -> found.next().ifPresent(next -> laterLosses.put(provider.address(), next)));
        return page.map(ProviderStatus::lostBlobs).orElse(List.of());
    }

    /** Another page in each round. */
    private List<BlobRecord> unsignedBy(Address provider) {
        List<BlobRecord> page =
                requireNonNull(holdings.unsignedBy(provider, laterUnsigned.getOrDefault(provider, 0L), MAX_UNSIGNED)
                        .collectList()
                        .block());
        laterUnsigned.put(
                provider, page.size() < MAX_UNSIGNED ? 0 : page.getLast().id().value() + 1);
        return page;
    }

    /** Those that answer. */
    private Map<Slot, List<Provider>> formerHolders(GroupId group) {
        List<Map.Entry<Slot, Provider>> formers = requireNonNull(catalog.slots()
                .formerHoldersIn(group)
                .take(MAX_FORMER_HOLDERS)
                .concatMap(held -> catalog.provider(held.provider()).map(former -> Map.entry(held.slot(), former)))
                .collectList()
                .block());
        StatusSurvey answering = survey(Flux.fromIterable(formers).map(Map.Entry::getValue));
        return formers.stream()
                .filter(former -> answering.of(former.getValue().address()).isPresent())
                .collect(Collectors.groupingBy(
                        Map.Entry::getKey, Collectors.mapping(Map.Entry::getValue, Collectors.toList())));
    }

    private StatusSurvey survey(Flux<Provider> providers) {
        return requireNonNull(providers
                .collectMap(Provider::address, Provider::url)
                .flatMap(urls -> StatusSurvey.take(client, urls))
                .block());
    }
}
