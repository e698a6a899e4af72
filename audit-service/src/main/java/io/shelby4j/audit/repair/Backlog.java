package io.shelby4j.audit.repair;

import static java.util.Objects.requireNonNull;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.catalog.Provider;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.sdk.provider.ProviderClient;
import io.shelby4j.sdk.provider.ProviderStatus;
import io.shelby4j.sdk.provider.Survey;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;

/** Finds the work afresh in each round, from the providers' own reports and the catalog. So a crash loses no queue. */
final class Backlog {
    private static final int MAX_UNSIGNED = 1000;

    private final OwnProviders own;
    private final Catalog catalog;
    private final Holdings holdings;
    private final ProviderClient client;

    private record Want(OwnProvider provider, BlobRecord blob, Slot slot, boolean urgent) {}

    Backlog(OwnProviders own, Catalog catalog, ProviderClient client) {
        this.own = own;
        this.catalog = catalog;
        this.holdings = new Holdings(catalog);
        this.client = client;
    }

    /** In no order. A provider that does not answer has none. */
    List<Job> jobs() {
        Survey ours = survey(catalog.providers()
                .filter(provider -> own.find(provider.address()).isPresent()));
        Set<Address> unsigned =
                Set.copyOf(requireNonNull(holdings.withUnsigned().collectList().block()));
        List<Want> wants = new ArrayList<>();
        for (OwnProvider provider : own.all()) {
            ours.of(provider.address())
                    .filter(status -> !status.losses().isEmpty() || unsigned.contains(provider.address()))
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
        Survey holders = survey(Flux.fromIterable(groups.values()).flatMapIterable(PlacementGroup::slots));
        return wants.stream()
                .map(want -> {
                    PlacementGroup group = requireNonNull(groups.get(want.blob().group()));
                    Set<Slot> lacking = holders.lacking(
                            want.blob(), slot -> group.holder(slot).address());
                    return new Job(want.provider(), want.blob(), want.slot(), group, lacking, want.urgent());
                })
                .toList();
    }

    private List<Want> wants(OwnProvider provider, ProviderStatus status) {
        Map<GroupId, Slot> slots =
                requireNonNull(holdings.of(provider.address()).block());
        Set<BlobId> urgent = Set.copyOf(provider.urgent());
        List<BlobId> lost =
                Stream.concat(status.lostBlobs().stream(), urgent.stream()).toList();
        List<Want> wants =
                requireNonNull(Flux.concat(catalog.blobs(lost), holdings.unsignedBy(provider.address(), MAX_UNSIGNED))
                        .distinct(BlobRecord::id)
                        .filter(blob -> blob.state() == BlobRecord.State.READY && slots.containsKey(blob.group()))
                        .map(blob -> new Want(
                                provider, blob, requireNonNull(slots.get(blob.group())), urgent.contains(blob.id())))
                        .collectList()
                        .block());
        Set<BlobId> wanted = wants.stream().map(want -> want.blob().id()).collect(Collectors.toSet());
        urgent.stream().filter(id -> !wanted.contains(id)).forEach(provider.urgent()::remove);
        return wants;
    }

    private Survey survey(Flux<Provider> providers) {
        return requireNonNull(providers
                .collectMap(Provider::address, Provider::url)
                .flatMap(urls -> Survey.take(client, urls))
                .block());
    }
}
