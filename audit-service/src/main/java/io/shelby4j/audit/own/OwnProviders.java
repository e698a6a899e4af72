package io.shelby4j.audit.own;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ChainClock;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.protocol.Address;
import io.shelby4j.provider.ProviderClient;
import java.time.Clock;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The providers whose keys this service holds. */
public final class OwnProviders {
    private final Map<Address, OwnProvider> providers = new LinkedHashMap<>();

    public OwnProviders(
            List<AccountKey> keys, ShelbyContract contract, Catalog catalog, ProviderClient client, Clock clock) {
        ChainClock chainClock = new ChainClock(contract, clock);
        keys.forEach(key -> providers.put(key.address(), new OwnProvider(key, contract, catalog, client, chainClock)));
    }

    public Collection<OwnProvider> all() {
        return providers.values();
    }

    public Optional<OwnProvider> find(Address address) {
        return Optional.ofNullable(providers.get(address));
    }
}
