package io.shelby4j.audit.repair;

import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Channels;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.coding.Clay;
import io.shelby4j.host.Worker;
import io.shelby4j.sdk.payment.ChannelServiceClient;
import io.shelby4j.sdk.provider.ProviderClient;
import java.time.Clock;
import java.time.Duration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** The parts of the audit service that keep its providers whole. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(RepairSettings.class)
public class Repair {
    @Bean
    ChannelServiceClient channelService(Environment environment) {
        return new ChannelServiceClient(
                Binder.get(environment).bindOrCreate("shelby.payments", ChannelServiceClient.Settings.class));
    }

    @Bean
    Market market(
            ProviderClient client,
            RepairSettings settings,
            ShelbyContract contract,
            Catalog catalog,
            ChannelServiceClient service,
            Clock clock) {
        Pace pace = new Pace(settings.rate().toBytes(), System::nanoTime);
        return new Market(client, pace, contract.deployment(), new Channels(contract, catalog), service, clock);
    }

    @Bean
    Setbacks<Job.Key> setbacks(Clock clock) {
        return new Setbacks<>(clock);
    }

    @Bean
    Worker handOver(
            OwnProviders own,
            ShelbyContract contract,
            Catalog catalog,
            ProviderClient client,
            Setbacks<Job.Key> setbacks,
            Clock clock) {
        return new Worker(
                "hand-over",
                Duration.ofSeconds(3),
                new Successions(own, contract, catalog, client, setbacks, clock)::step);
    }

    @Bean
    Worker mendSlots(
            OwnProviders own, Catalog catalog, ProviderClient client, Market market, Setbacks<Job.Key> setbacks) {
        Repairer repairer =
                new Repairer(new Backlog(own, catalog, client, setbacks), market, catalog, Clay.fastest(), setbacks);
        return new Worker("repair", Duration.ofSeconds(2), repairer::repair);
    }
}
