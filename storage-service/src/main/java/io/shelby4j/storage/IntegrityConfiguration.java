package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.chain.ChainClock;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.host.Worker;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.Exceptions;
import reactor.core.publisher.Flux;

/** The parts that find what is missing or rotten on this service's volumes, and take in what is rebuilt. */
@Configuration(proxyBeanMethods = false)
class IntegrityConfiguration {
    record Stocktakers(Map<HostedProvider, MissingSlotScanner> byProvider) {
        MissingSlotScanner of(HostedProvider provider) {
            return requireNonNull(byProvider.get(provider));
        }
    }

    private interface Chore {
        void doFor(HostedProvider provider) throws IOException;
    }

    @Bean
    Stocktakers missingSlotScanners(HostedProviders providers, Catalog catalog) {
        return new Stocktakers(providers.all().stream()
                .collect(
                        Collectors.toMap(provider -> provider, provider -> new MissingSlotScanner(provider, catalog))));
    }

    @Bean
    Worker checkDisks(HostedProviders providers) {
        List<DiskHealth> disks =
                providers.all().stream().map(HostedProvider::health).toList();
        return new Worker("check-disks", Duration.ofSeconds(5), () -> DiskHealth.check(disks));
    }

    @Bean
    Worker takeStock(HostedProviders providers, Stocktakers missingSlotScanners) {
        return new Worker(
                "take-stock",
                Duration.ofSeconds(10),
                () -> onEachDisk(
                        providers, provider -> missingSlotScanners.of(provider).takeStock()));
    }

    @Bean
    Worker scrub(HostedProviders providers, Catalog catalog, StorageSettings settings, Clock clock) {
        Map<HostedProvider, Scrubber> scrubbers = providers.all().stream()
                .collect(Collectors.toMap(
                        provider -> provider,
                        provider -> new Scrubber(provider, new Holdings(catalog), settings, clock)));
        return new Worker(
                "scrub",
                Scrubber.ROUND,
                () -> onEachDisk(
                        providers,
                        provider -> requireNonNull(scrubbers.get(provider)).scrub()));
    }

    @Bean
    RouterFunction<ServerResponse> operatorRoutes(
            HostedProviders providers,
            Stocktakers missingSlotScanners,
            Catalog catalog,
            ShelbyContract contract,
            Clock clock) {
        return new OperatorRoutes(
                        providers, missingSlotScanners, catalog, contract.deployment(), new ChainClock(contract, clock))
                .routes();
    }

    /** All at once, each on its volume's own threads, so that one failing disk keeps no other from its turn. */
    private static void onEachDisk(HostedProviders providers, Chore chore) {
        Flux.fromIterable(providers.all())
                .flatMapDelayError(
                        provider -> provider.health().unlessHung(ProviderRoutes.onDisk(provider, () -> {
                            chore.doFor(provider);
                            return true;
                        })),
                        providers.all().size(),
                        1)
                .onErrorMap(failures -> Exceptions.unwrapMultiple(failures).getFirst())
                .blockLast();
    }
}
