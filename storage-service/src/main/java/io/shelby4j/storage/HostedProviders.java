package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ProviderOffer;
import io.shelby4j.host.Parallel;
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

/** The providers that this storage service hosts. */
final class HostedProviders implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(HostedProviders.class);

    private final Map<Address, HostedProvider> providers = new LinkedHashMap<>();
    private final Map<Address, ProviderSettings> settingsByAddress = new HashMap<>();

    interface ProviderTask {
        void run(HostedProvider provider) throws IOException;
    }

    HostedProviders(StorageSettings settings, Deployment deployment) throws IOException {
        for (ProviderSettings each : settings.providers()) {
            AccountKey key = KeyFile.read(each.keyFile());
            if (settingsByAddress.put(key.address(), each) != null) {
                throw new IllegalArgumentException("two providers have the key in " + each.keyFile());
            }
            Volume volume = new Volume(each.volume(), each.capacity().toBytes());
            providers.put(key.address(), new HostedProvider(key, volume, deployment));
        }
        prepareVolumes();
    }

    /**
     * One bad disk must not keep the others out of service. If no volume works, the start fails, because the settings
     * are the likely cause.
     */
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

    /**
     * Runs a worker's task for all providers at once, each on its own volume's threads, so that a failing disk delays no
     * other. Throws the first failure after all have finished.
     */
    void onEachDisk(ProviderTask task) {
        Parallel.forEach(all(), providers.size(), provider -> provider.tasks().runUnlessHung(() -> task.run(provider)));
    }

    /** Registers each provider on the chain, or updates its registration with this URL. */
    void register(BlockingContract contract, URI url) {
        for (HostedProvider provider : all()) {
            ProviderSettings settings =
                    requireNonNull(settingsByAddress.get(provider.key().address()));
            contract.as(provider.key())
                    .registerProvider(new ProviderOffer(
                            url, settings.failureDomain(), settings.capacity().toBytes()));
        }
        log.info("Serving {} providers at {}", providers.size(), url);
    }

    @Override
    public void close() {
        all().forEach(provider -> provider.volume().close());
    }
}
