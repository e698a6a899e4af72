package io.shelby4j.gateway.providers;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Provider;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.sdk.provider.ProviderClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Finds the providers of a placement group. */
public final class Providers implements AutoCloseable {
    /** How long a change of address or of a slot's holder may go unnoticed. */
    private static final Duration FRESHNESS = Duration.ofSeconds(2);

    private final ProviderClient client = new ProviderClient();
    private final Map<List<Object>, ProviderLink> links = new ConcurrentHashMap<>();
    private final LoadingCache<GroupId, List<ProviderLink>> groups;

    public Providers(Catalog catalog) {
        this.groups = Caffeine.newBuilder()
                .expireAfterWrite(FRESHNESS)
                .maximumSize(10_000)
                .build(id -> catalog
                        .group(id)
                        .blockOptional()
                        .orElseThrow(
                                () -> new NetworkException("the catalog does not have placement group " + id + " yet"))
                        .slots()
                        .stream()
                        .map(this::link)
                        .toList());
    }

    /** The holder of each slot, in order. */
    public List<ProviderLink> of(GroupId group) {
        return groups.get(group);
    }

    /** A provider that moves starts with a clean record. */
    private ProviderLink link(Provider provider) {
        return links.computeIfAbsent(
                List.of(provider.address(), provider.url()), _ -> new ProviderLink(provider, client));
    }

    @Override
    public void close() {
        client.close();
    }
}
