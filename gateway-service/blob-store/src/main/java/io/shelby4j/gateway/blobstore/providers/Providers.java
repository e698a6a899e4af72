package io.shelby4j.gateway.blobstore.providers;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.gateway.blobstore.hedging.Hedging;
import io.shelby4j.payments.OutgoingChannels;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderClient;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Finds the providers of a placement group. */
public final class Providers {
    /** How long a change of address or of a slot's holder may go unnoticed. */
    private static final Duration FRESHNESS = Duration.ofSeconds(2);

    private final BlockingCatalog catalog;
    private final ProviderClient client;
    private final Map<List<Object>, ProviderLink> links = new ConcurrentHashMap<>();
    private final LoadingCache<GroupId, List<ProviderLink>> groups;

    private final OutgoingChannels outgoingChannels;
    private final Hedging hedging;
    private final Map<GroupId, Amount> cacheFees = new ConcurrentHashMap<>();

    public Providers(
            BlockingCatalog catalog, ProviderClient client, OutgoingChannels outgoingChannels, Hedging hedging) {
        this.catalog = catalog;
        this.client = client;
        this.hedging = hedging;
        this.outgoingChannels = outgoingChannels;
        this.groups = Caffeine.newBuilder()
                .expireAfterWrite(FRESHNESS)
                .maximumSize(10_000)
                .build(id -> catalog
                        .group(id)
                        .orElseThrow(
                                () -> new NetworkException("the catalog does not have placement group " + id + " yet"))
                        .slots()
                        .stream()
                        .map(this::link)
                        .toList());
    }

    public ProviderClient client() {
        return client;
    }

    public Hedging hedging() {
        return hedging;
    }

    /** The holder of each slot, in order. */
    public List<ProviderLink> of(GroupId group) {
        return groups.get(group);
    }

    /** The providers that have handed this slot over, most recent first. */
    public List<ProviderLink> formerHolders(GroupId group, Slot slot) {
        return catalog.slots().formerHoldersIn(group).stream()
                .filter(held -> held.slot().equals(slot))
                .flatMap(held -> catalog.provider(held.provider()).stream())
                .map(this::link)
                .toList();
    }

    /**
     * Records the fee for a cache hit. The {@link VoucherFlusher} pays the blob's providers their share in its next
     * round.
     */
    public void shareCacheFee(BlobRecord blob, Amount fee) {
        cacheFees.merge(blob.group(), fee, Amount::plus);
    }

    Map<GroupId, Amount> takeCacheFees() {
        Map<GroupId, Amount> taken = new HashMap<>();
        cacheFees
                .keySet()
                .forEach(group -> Optional.ofNullable(cacheFees.remove(group))
                        .ifPresent(fees -> taken.merge(group, fees, Amount::plus)));
        return taken;
    }

    /** A provider that changes its URL gets a new link, with no history of failures. */
    ProviderLink link(Provider provider) {
        return links.computeIfAbsent(
                List.of(provider.address(), provider.url()),
                _ -> new ProviderLink(provider, client, outgoingChannels, hedging));
    }
}
