package io.shelby4j.storage;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.ChannelOption;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Channels;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.host.BackboneSettings;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.RequestMetrics;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.host.Worker;
import io.shelby4j.payments.ChannelServiceClient;
import io.shelby4j.payments.IncomingChannels;
import io.shelby4j.provider.BulkReads;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.reactor.netty.NettyServerCustomizer;
import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerResponse;

/** The Spring configuration of the storage service, to be passed to {@link ServiceHost#start}. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({StorageSettings.class, BackboneSettings.class, DatabaseSettings.class})
@Import(IntegrityConfiguration.class)
public class StorageService {
    /** This is long enough for a read with the maximum number of ranges. */
    private static final int MAX_REQUEST_LINE_BYTES = 8192;

    @Bean
    ChainSettings chainSettings(Environment environment) {
        return Binder.get(environment).bindOrCreate("shelby.chain", ChainSettings.class);
    }

    @Bean
    ShelbyContract contract(ChainSettings chain) {
        return ShelbyContract.connect(chain);
    }

    @Bean
    Database database(DatabaseSettings settings) {
        return new Database(settings);
    }

    @Bean
    Catalog catalog(Database database) {
        return new Catalog(database.connections());
    }

    @Bean
    HostedProviders providers(StorageSettings settings, ChainSettings chain) throws IOException {
        return new HostedProviders(settings, chain.deployment());
    }

    @Bean
    ChannelServiceClient channelService(Environment environment) {
        return new ChannelServiceClient(
                Binder.get(environment).bindOrCreate("shelby.payments", ChannelServiceClient.Settings.class));
    }

    @Bean
    IncomingChannels incomingChannels(
            ShelbyContract contract, Catalog catalog, ChannelServiceClient service, Clock clock) {
        return new IncomingChannels(contract.deployment(), new Channels(contract, catalog)::byId, service, clock);
    }

    @Bean
    Worker persistVouchers(IncomingChannels incomingChannels) {
        return new Worker("keep-vouchers", Duration.ofSeconds(1), incomingChannels::flush);
    }

    @Bean
    WriteAdmission admission(Catalog catalog, ChainSettings chain) {
        return new WriteAdmission(catalog, chain.deployment());
    }

    @Bean
    ReadBilling billing(IncomingChannels incomingChannels, Catalog catalog) {
        return new ReadBilling(incomingChannels, catalog);
    }

    @Bean
    RouterFunction<ServerResponse> providerRoutes(
            HostedProviders providers, WriteAdmission admission, ReadBilling billing) {
        return new ProviderRoutes(providers, admission, billing).routes();
    }

    @Bean
    StreamListener streams(
            HostedProviders providers, WriteAdmission admission, ReadBilling billing, RequestMetrics metrics) {
        return new StreamListener(channel -> new StreamSession(channel, providers, admission, billing, metrics));
    }

    @Bean
    NettyServerCustomizer requestLimits() {
        return server -> server.httpRequestDecoder(limits ->
                        limits.maxInitialLineLength(MAX_REQUEST_LINE_BYTES).maxChunkSize(BulkReads.MAX_PIECE_BYTES))
                .childOption(ChannelOption.RECVBUF_ALLOCATOR, BulkReads.BUFFERS);
    }

    @Bean
    NettyServerCustomizer backbone(BackboneSettings settings) {
        return settings::configure;
    }

    /** Providers register after the server has started, because their URL may depend on its port. */
    @Bean
    ApplicationListener<WebServerInitializedEvent> providerRegistration(
            HostedProviders providers, StorageSettings settings, BackboneSettings backbone, ShelbyContract contract) {
        return started -> providers.register(
                new BlockingContract(contract),
                requireNonNullElse(settings.url(), ServiceHost.urlOf(started, backbone.scheme())));
    }

    @Bean
    Worker measure(HostedProviders providers, Catalog catalog, ShelbyContract contract, MeterRegistry meters) {
        return new Worker(
                "measure",
                Duration.ofMinutes(1),
                new ProviderMetrics(providers, new BlockingCatalog(catalog), new BlockingContract(contract), meters)
                        ::measure);
    }

    @Bean
    GarbageCollector collector(HostedProviders providers, Catalog catalog, ShelbyContract contract) {
        return new GarbageCollector(providers, new BlockingCatalog(catalog), new BlockingContract(contract));
    }

    @Bean
    Worker sweepRecent(GarbageCollector collector) {
        return new Worker("sweep-recent", Duration.ofSeconds(1), collector::sweepRecent);
    }

    @Bean
    Worker sweepAll(GarbageCollector collector) {
        return new Worker("sweep-all", Duration.ofHours(1), collector::sweepAll);
    }

    @Bean
    Worker expire(GarbageCollector collector) {
        return new Worker("expire", Duration.ofSeconds(10), collector::expireDue);
    }
}
