package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Decides when a provider may drop the chunks of a slot that it has handed over.
 *
 * <p>The catalog may be replaying old history, so the chain itself must say that the provider is out of the group. And
 * the slot must be signed for: if its new holder could not rebuild a blob, these chunks may be what saves it.
 */
final class Departures {
    private final HostedProviders providers;
    private final Holdings holdings;
    private final ShelbyContract contract;
    private final Map<HostedProvider, Set<GroupId>> lastSeen = new HashMap<>();
    private boolean noticed;

    Departures(HostedProviders providers, Catalog catalog, ShelbyContract contract) {
        this.providers = providers;
        this.holdings = new Holdings(catalog);
        this.contract = contract;
        providers.all().forEach(provider -> lastSeen.put(provider, groupsOf(provider)));
    }

    /** Whether the call before this one saw a slot go. The delay lets gateways learn of its new holder. */
    boolean areDue() {
        boolean due = noticed;
        boolean gone = false;
        for (HostedProvider provider : providers.all()) {
            Set<GroupId> groups = groupsOf(provider);
            gone |= !groups.containsAll(requireNonNull(lastSeen.put(provider, groups)));
        }
        noticed = gone;
        return due;
    }

    /** Those of these blobs that are safe with their slot's new holder. */
    List<BlobRecord> handedOver(HostedProvider provider, List<BlobRecord> blobs) {
        Set<GroupId> held = groupsOf(provider);
        return blobs.stream()
                .filter(blob -> blob.state() == BlobRecord.State.READY && !held.contains(blob.group()))
                .filter(blob -> isSignedFor(blob, provider))
                .collect(Collectors.groupingBy(BlobRecord::group))
                .entrySet()
                .stream()
                .filter(group -> hasLeft(provider.key().address(), group.getKey()))
                .flatMap(group -> group.getValue().stream())
                .toList();
    }

    private static boolean isSignedFor(BlobRecord blob, HostedProvider provider) {
        return Slot.all().stream()
                .noneMatch(slot -> !blob.signed().contains(slot)
                        && provider.losses().mending().isPresent(blob.id(), slot));
    }

    private boolean hasLeft(Address provider, GroupId id) {
        return contract.group(id)
                .onErrorComplete(ChainException.class)
                .filter(group -> !group.slots().contains(provider)
                        && group.moveTo(provider).isEmpty())
                .blockOptional()
                .isPresent();
    }

    private Set<GroupId> groupsOf(HostedProvider provider) {
        return requireNonNull(holdings.of(provider.key().address()).block()).keySet();
    }
}
