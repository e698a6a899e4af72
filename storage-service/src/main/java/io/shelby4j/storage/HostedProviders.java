package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ProviderOffer;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.storage.StorageSettings.ProviderSettings;
import io.shelby4j.storage.volume.Volume;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The providers of this service. */
final class HostedProviders implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(HostedProviders.class);

    private final Map<Address, HostedProvider> providers = new LinkedHashMap<>();
    private final Map<Address, ProviderSettings> offered = new HashMap<>();

    HostedProviders(StorageSettings settings, Deployment deployment) throws IOException {
        for (ProviderSettings each : settings.providers()) {
            AccountKey key = KeyFile.read(each.keyFile());
            if (offered.put(key.address(), each) != null) {
                throw new IllegalArgumentException("two providers have the key in " + each.keyFile());
            }
            Volume volume = new Volume(each.volume(), each.capacity().toBytes());
            providers.put(key.address(), new HostedProvider(key, volume, deployment));
        }
        prepareVolumes();
    }

    /** One bad disk must not keep the others out of service. If none works, the settings are more likely to blame. */
    private void prepareVolumes() throws IOException {
        List<IOException> failures = new ArrayList<>();
        for (HostedProvider provider : all()) {
            try {
                provider.volume().prepare();
            } catch (IOException e) {
                failures.add(e);
            }
        }
        if (failures.size() == providers.size()) {
            throw failures.getFirst();
        }
    }

    HostedProvider get(Address address) {
        HostedProvider provider = providers.get(address);
        if (provider == null) {
            throw new ProviderException(Reason.UNAVAILABLE, "provider " + address.brief() + " is not hosted here");
        }
        return provider;
    }

    Collection<HostedProvider> all() {
        return providers.values();
    }

    /** Registers each provider on the chain, or brings its address there up to date. */
    void announce(ShelbyContract contract, URI url) {
        for (HostedProvider provider : all()) {
            ProviderSettings settings =
                    requireNonNull(offered.get(provider.key().address()));
            contract.as(provider.key())
                    .registerProvider(new ProviderOffer(
                            url, settings.failureDomain(), settings.capacity().toBytes()))
                    .block();
        }
        log.info("Serving {} providers at {}", providers.size(), url);
    }

    @Override
    public void close() {
        all().forEach(provider -> provider.volume().close());
    }
}
