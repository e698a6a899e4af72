package io.shelby4j.audit.repair;

import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Channels;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.coding.Clay;
import io.shelby4j.host.Worker;
import io.shelby4j.payments.ChannelServiceClient;
import io.shelby4j.provider.ProviderClient;
import java.time.Clock;
import java.time.Duration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** The beans that repair the slots of this operator's providers, and hand slots over. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(RepairSettings.class)
public class RepairConfiguration {
    @Bean
    ChannelServiceClient channelService(Environment environment) {
        return new ChannelServiceClient(
                Binder.get(environment).bindOrCreate("shelby.payments", ChannelServiceClient.Settings.class));
    }

    @Bean
    RemoteProviders remoteProviders(ProviderClient client) {
        return new RemoteProviders(client);
    }

    @Bean
    ChunkBuyer chunkBuyer(
            RemoteProviders providers,
            RepairSettings settings,
            ShelbyContract contract,
            Catalog catalog,
            ChannelServiceClient service,
            Clock clock) {
        RateLimiter rateLimiter = new RateLimiter(settings.rate().toBytes(), System::nanoTime);
        return new ChunkBuyer(
                providers, rateLimiter, contract.deployment(), new Channels(contract, catalog), service, clock);
    }

    @Bean
    RetryBackoff<RepairJob.Key> retryBackoff(Clock clock) {
        return new RetryBackoff<>(clock);
    }

    @Bean
    Worker handOver(
            OwnProviders own,
            BlockingContract contract,
            BlockingCatalog catalog,
            RemoteProviders providers,
            ChunkBuyer chunkBuyer,
            RetryBackoff<RepairJob.Key> retryBackoff,
            Clock clock) {
        OpenSlotCopier openSlots = new OpenSlotCopier(catalog, providers, chunkBuyer, Clay.fastest());
        return new Worker(
                "hand-over",
                Duration.ofSeconds(3),
                new HandoverCoordinator(own, contract, catalog, providers, openSlots, retryBackoff, clock)::step);
    }

    @Bean
    Worker repair(
            OwnProviders own,
            BlockingCatalog catalog,
            RemoteProviders providers,
            ChunkBuyer chunkBuyer,
            RetryBackoff<RepairJob.Key> retryBackoff) {
        Repairer repairer = new Repairer(
                new RepairBacklog(own, catalog, providers, retryBackoff),
                chunkBuyer,
                catalog,
                Clay.fastest(),
                retryBackoff);
        return new Worker("repair", Duration.ofSeconds(2), repairer::repair);
    }
}
