package io.shelby4j.audit.repair;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.catalog.blocking.BlockingHoldings;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderStatus;
import io.shelby4j.provider.StatusSurvey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds the slots that need repair, from the providers' status reports and the catalog. It does so again in every
 * round, so there is no queue for a crash to lose.
 */
final class RepairBacklog {
    private static final int MAX_UNSIGNED = 1000;
    private static final int MAX_FORMER_HOLDERS = 48;

    private final OwnProviders own;
    private final BlockingCatalog catalog;
    private final BlockingHoldings holdings;
    private final RemoteProviders providers;
    private final RetryBackoff<RepairJob.Key> retryBackoff;
    /**
     * For each provider, the blob id at which the next page of its losses starts. Without paging, a first page full of
     * blobs that cannot be rebuilt would hide all later losses.
     */
    private final Map<Address, Long> lossCursors = new HashMap<>();

    /** For each provider, the blob id at which the next page of its unsigned blobs starts. */
    private final Map<Address, Long> unsignedCursors = new HashMap<>();

    private record MissingSlot(OwnProvider provider, BlobRecord blob, Slot slot, boolean urgent) {}

    RepairBacklog(
            OwnProviders own,
            BlockingCatalog catalog,
            RemoteProviders providers,
            RetryBackoff<RepairJob.Key> retryBackoff) {
        this.own = own;
        this.catalog = catalog;
        this.holdings = catalog.holdings();
        this.providers = providers;
        this.retryBackoff = retryBackoff;
    }

    /** Returns the jobs in no particular order. A provider that does not answer gets no jobs. */
    List<RepairJob> jobs() {
        StatusSurvey ownStatuses = providers.survey(catalog.providers().stream()
                .filter(provider -> own.find(provider.address()).isPresent())
                .toList());
        Set<Address> unsigned = Set.copyOf(holdings.withUnsigned());
        List<MissingSlot> missingSlots = new ArrayList<>();
        for (OwnProvider provider : own.all()) {
            ownStatuses
                    .of(provider.address())
                    .filter(status -> !status.losses().isEmpty()
                            || unsigned.contains(provider.address())
                            || !provider.urgent().isEmpty())
                    .ifPresent(status -> missingSlots.addAll(missingSlots(provider, status)));
        }
        if (missingSlots.isEmpty()) {
            return List.of();
        }
        Map<GroupId, PlacementGroup> groups = missingSlots.stream()
                .map(missing -> missing.blob().group())
                .distinct()
                .flatMap(id -> catalog.group(id).stream())
                .collect(Collectors.toMap(PlacementGroup::id, group -> group));
        StatusSurvey holders = providers.survey(groups.values().stream()
                .flatMap(group -> group.slots().stream())
                .toList());
        Map<GroupId, Map<Slot, List<Provider>>> formerHolders = new HashMap<>();
        return missingSlots.stream()
                .map(missing -> {
                    PlacementGroup group =
                            requireNonNull(groups.get(missing.blob().group()));
                    Set<Slot> lacking = holders.lacking(
                            missing.blob(), slot -> group.holder(slot).address());
                    boolean hasFailed = retryBackoff.failures(new RepairJob.Key(
                                    missing.provider().address(), missing.blob().id()))
                            > 0;
                    return new RepairJob(
                            missing.provider(),
                            missing.blob(),
                            missing.slot(),
                            group,
                            hasFailed ? formerHolders.computeIfAbsent(group.id(), this::formerHolders) : Map.of(),
                            lacking,
                            missing.urgent());
                })
                .toList();
    }

    private List<MissingSlot> missingSlots(OwnProvider provider, ProviderStatus status) {
        Map<GroupId, Slot> slots = holdings.of(provider.address());
        // A provider must still answer a duty after it has handed the slot over, so urgent blobs include its former
        // slots.
        Map<GroupId, Slot> currentAndFormerSlots = new HashMap<>();
        catalog.slots()
                .formerlyHeldBy(provider.address())
                .forEach(held -> currentAndFormerSlots.put(held.group(), held.slot()));
        currentAndFormerSlots.putAll(slots);
        Set<BlobId> urgent = Set.copyOf(provider.urgent());
        List<BlobId> lost = Stream.of(status.lostBlobs(), nextPageOfLosses(provider, status), urgent)
                .flatMap(Collection::stream)
                .toList();
        Map<BlobId, BlobRecord> candidates = new LinkedHashMap<>();
        catalog.blobs(lost).forEach(blob -> candidates.put(blob.id(), blob));
        unsignedBy(provider.address()).forEach(blob -> candidates.putIfAbsent(blob.id(), blob));
        List<MissingSlot> missingSlots = candidates.values().stream()
                .filter(blob -> blob.state() == BlobRecord.State.READY
                        && (urgent.contains(blob.id()) ? currentAndFormerSlots : slots).containsKey(blob.group()))
                .map(blob -> new MissingSlot(
                        provider,
                        blob,
                        requireNonNull(currentAndFormerSlots.get(blob.group())),
                        urgent.contains(blob.id())))
                .toList();
        Set<BlobId> toRepair =
                missingSlots.stream().map(missing -> missing.blob().id()).collect(Collectors.toSet());
        urgent.stream().filter(id -> !toRepair.contains(id)).forEach(provider.urgent()::remove);
        return missingSlots;
    }

    /** Returns one page of the losses that did not fit in the status. Each round reads the next page. */
    private List<BlobId> nextPageOfLosses(OwnProvider provider, ProviderStatus status) {
        Long from = lossCursors.remove(provider.address());
        OptionalLong second = status.next();
        if (second.isEmpty()) {
            return List.of();
        }
        try {
            ProviderStatus page = provider.status(requireNonNullElse(from, second.getAsLong()));
            page.next().ifPresent(next -> lossCursors.put(provider.address(), next));
            return page.lostBlobs();
        } catch (ProviderException _) {
            return List.of();
        }
    }

    /** Returns one page of the blobs that the provider has not signed for. Each round reads the next page. */
    private List<BlobRecord> unsignedBy(Address provider) {
        List<BlobRecord> page = holdings.unsignedBy(provider, unsignedCursors.getOrDefault(provider, 0L), MAX_UNSIGNED);
        unsignedCursors.put(
                provider, page.size() < MAX_UNSIGNED ? 0 : page.getLast().id().value() + 1);
        return page;
    }

    /** Returns, for each of the group's slots, the former holders that are reachable. */
    private Map<Slot, List<Provider>> formerHolders(GroupId group) {
        List<Map.Entry<Slot, Provider>> formerHolders = catalog.slots().formerHoldersIn(group).stream()
                .limit(MAX_FORMER_HOLDERS)
                .flatMap(held ->
                        catalog.provider(held.provider()).map(former -> Map.entry(held.slot(), former)).stream())
                .toList();
        StatusSurvey answering =
                providers.survey(formerHolders.stream().map(Map.Entry::getValue).toList());
        return formerHolders.stream()
                .filter(former -> answering.of(former.getValue().address()).isPresent())
                .collect(Collectors.groupingBy(
                        Map.Entry::getKey, Collectors.mapping(Map.Entry::getValue, Collectors.toList())));
    }
}
