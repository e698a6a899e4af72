package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.ChainClock;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.host.Worker;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerResponse;

/**
 * The workers that find missing or damaged chunks on this service's volumes, and the routes that accept rebuilt ones.
 */
@Configuration(proxyBeanMethods = false)
class IntegrityConfiguration {
    record Scanners(Map<HostedProvider, MissingSlotScanner> byProvider) {
        MissingSlotScanner of(HostedProvider provider) {
            return requireNonNull(byProvider.get(provider));
        }
    }

    @Bean
    Scanners scanners(HostedProviders providers, Catalog catalog) {
        return new Scanners(providers.all().stream()
                .collect(Collectors.toMap(
                        provider -> provider,
                        provider -> new MissingSlotScanner(provider, new BlockingCatalog(catalog)))));
    }

    @Bean
    Worker checkDisks(HostedProviders providers) {
        List<DiskHealth> disks =
                providers.all().stream().map(HostedProvider::health).toList();
        return new Worker("check-disks", Duration.ofSeconds(5), () -> DiskHealth.check(disks));
    }

    @Bean
    Worker scanForMissingSlots(HostedProviders providers, Scanners scanners) {
        return new Worker(
                "take-stock",
                Duration.ofSeconds(10),
                () -> providers.onEachDisk(provider -> scanners.of(provider).scan()));
    }

    @Bean
    Worker scrub(HostedProviders providers, Catalog catalog, StorageSettings settings, Clock clock) {
        Map<HostedProvider, Scrubber> scrubbers = providers.all().stream()
                .collect(Collectors.toMap(
                        provider -> provider,
                        provider -> new Scrubber(provider, new BlockingCatalog(catalog).holdings(), settings, clock)));
        return new Worker(
                "scrub",
                Scrubber.ROUND,
                () -> providers.onEachDisk(
                        provider -> requireNonNull(scrubbers.get(provider)).scrub()));
    }

    @Bean
    RouterFunction<ServerResponse> operatorRoutes(
            HostedProviders providers, Scanners scanners, Catalog catalog, ShelbyContract contract, Clock clock) {
        return new OperatorRoutes(providers, scanners, catalog, contract.deployment(), new ChainClock(contract, clock))
                .routes();
    }
}
