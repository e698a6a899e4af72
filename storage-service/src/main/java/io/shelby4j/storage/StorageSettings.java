package io.shelby4j.storage;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/** @param url where gateways reach this service; by default, the address and port it listens on */
@ConfigurationProperties("shelby.storage")
record StorageSettings(@Nullable URI url, @DefaultValue List<ProviderSettings> providers) {
    StorageSettings {
        if (providers.isEmpty()) {
            throw new IllegalArgumentException("providers must name at least one provider");
        }
        long volumes = providers.stream()
                .map(provider -> provider.volume().toAbsolutePath().normalize())
                .distinct()
                .count();
        if (volumes < providers.size()) {
            throw new IllegalArgumentException("each provider needs a volume of its own");
        }
    }

    /** @param capacity the most that the provider offers and will store */
    record ProviderSettings(
            Path keyFile,
            Path volume,
            String failureDomain,
            @DefaultValue("1TB") DataSize capacity) {
        ProviderSettings {
            if (keyFile == null || volume == null || failureDomain == null) {
                throw new IllegalArgumentException("a provider needs a key-file, a volume and a failure-domain");
            }
        }
    }
}
