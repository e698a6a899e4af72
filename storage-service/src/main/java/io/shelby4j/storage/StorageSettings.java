package io.shelby4j.storage;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The service's settings.
 *
 * @param url where gateways reach this service; by default, the address and port it listens on
 * @param scrubRate how much of each volume is read back and checked in a second
 * @param scrubPeriod the least time from the start of one pass over a volume to the start of the next
 */
@ConfigurationProperties("shelby.storage")
record StorageSettings(
        @Nullable URI url,
        @DefaultValue List<ProviderSettings> providers,
        @DefaultValue("8MB") DataSize scrubRate,
        @DefaultValue("7d") Duration scrubPeriod) {
    StorageSettings {
        if (providers.isEmpty()) {
            throw new IllegalArgumentException("providers must name at least one provider");
        }
        if (scrubRate.toBytes() < 1 || scrubPeriod.isNegative()) {
            throw new IllegalArgumentException("scrub-rate must be above zero, and scrub-period not below it");
        }
        long volumes = providers.stream()
                .map(provider -> provider.volume().toAbsolutePath().normalize())
                .distinct()
                .count();
        if (volumes < providers.size()) {
            throw new IllegalArgumentException("each provider needs a volume of its own");
        }
    }

    /** @param capacity the space that the provider offers on the chain, and the most that it will store */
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
