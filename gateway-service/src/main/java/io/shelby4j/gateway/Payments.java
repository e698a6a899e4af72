package io.shelby4j.gateway;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Channels;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.providers.Lane;
import io.shelby4j.gateway.providers.Payday;
import io.shelby4j.gateway.providers.Providers;
import io.shelby4j.host.Database;
import io.shelby4j.host.Worker;
import io.shelby4j.sdk.payment.ChannelServiceClient;
import io.shelby4j.sdk.payment.Till;
import io.shelby4j.sdk.provider.Purse;
import java.time.Clock;
import java.time.Duration;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** The parts that money passes through: out to providers, and in from users. */
@Configuration(proxyBeanMethods = false)
class Payments {
    @Bean
    ChannelServiceClient channelService(Environment environment) {
        return new ChannelServiceClient(
                Binder.get(environment).bindOrCreate("shelby.payments", ChannelServiceClient.Settings.class));
    }

    @Bean
    Channels channels(ShelbyContract contract, Catalog catalog) {
        return new Channels(contract, catalog);
    }

    @Bean
    Lane lane(Database database, AccountKey key) {
        return new Lane(database.unpooled(), key);
    }

    @Bean
    Purse purse(
            AccountKey key,
            Lane lane,
            ShelbyContract contract,
            Channels channels,
            ChannelServiceClient service,
            Clock clock) {
        return new Purse(key.address(), lane::hold, contract.deployment(), channels::open, service, clock);
    }

    @Bean
    Payday payday(Catalog catalog, Providers providers, Purse purse) {
        Payday payday = new Payday(catalog, providers, purse);
        payday.openChannels();
        return payday;
    }

    @Bean
    Till till(ShelbyContract contract, Channels channels, ChannelServiceClient service, Clock clock) {
        return new Till(contract.deployment(), channels::byId, service, clock);
    }

    @Bean
    Worker holdLane(Payday payday) {
        return new Worker("hold-lane", Duration.ofSeconds(1), payday::holdLane);
    }

    @Bean
    Worker pay(Payday payday) {
        return new Worker("pay", Duration.ofSeconds(3), payday::pay);
    }

    @Bean
    Worker keepVouchers(Till till) {
        return new Worker(
                "keep-vouchers", Duration.ofSeconds(1), () -> till.sync().block());
    }
}
