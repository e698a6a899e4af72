package io.shelby4j.gateway;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Channels;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.blobstore.providers.Providers;
import io.shelby4j.gateway.blobstore.providers.ReplicaVoucherKey;
import io.shelby4j.gateway.blobstore.providers.VoucherFlusher;
import io.shelby4j.host.Database;
import io.shelby4j.host.Worker;
import io.shelby4j.payments.ChannelServiceClient;
import io.shelby4j.payments.IncomingChannels;
import io.shelby4j.payments.OutgoingChannels;
import java.time.Clock;
import java.time.Duration;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Wires up payments: the channels that pay providers, and those through which users pay this gateway. */
@Configuration(proxyBeanMethods = false)
class PaymentConfiguration {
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
    ReplicaVoucherKey voucherKey(Database database, AccountKey key) {
        return new ReplicaVoucherKey(database.unpooled(), key);
    }

    @Bean
    OutgoingChannels outgoingChannels(
            AccountKey key,
            ReplicaVoucherKey voucherKey,
            ShelbyContract contract,
            Channels channels,
            ChannelServiceClient service,
            Clock clock) {
        return new OutgoingChannels(
                key.address(), voucherKey::hold, contract.deployment(), channels::open, service, clock);
    }

    @Bean
    VoucherFlusher voucherFlusher(Catalog catalog, Providers providers, OutgoingChannels outgoingChannels) {
        VoucherFlusher voucherFlusher = new VoucherFlusher(catalog, providers, outgoingChannels);
        voucherFlusher.openChannels();
        return voucherFlusher;
    }

    @Bean
    IncomingChannels incomingChannels(
            ShelbyContract contract, Channels channels, ChannelServiceClient service, Clock clock) {
        return new IncomingChannels(contract.deployment(), channels::byId, service, clock);
    }

    @Bean
    Worker refreshVoucherKey(VoucherFlusher voucherFlusher) {
        return new Worker("hold-lane", Duration.ofSeconds(1), voucherFlusher::refreshVoucherKey);
    }

    @Bean
    Worker pay(VoucherFlusher voucherFlusher) {
        return new Worker("pay", Duration.ofSeconds(3), voucherFlusher::pay);
    }

    @Bean
    Worker keepVouchers(IncomingChannels incomingChannels) {
        return new Worker("keep-vouchers", Duration.ofSeconds(1), incomingChannels::flush);
    }
}
