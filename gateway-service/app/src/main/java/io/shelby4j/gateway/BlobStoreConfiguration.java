package io.shelby4j.gateway;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.coding.Clay;
import io.shelby4j.gateway.blobstore.append.Appends;
import io.shelby4j.gateway.blobstore.append.BlobLeases;
import io.shelby4j.gateway.blobstore.append.BlobPool;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.ContentReader;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.content.InlineBacklog;
import io.shelby4j.gateway.blobstore.content.SizedBlobWriter;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.hedging.Hedging;
import io.shelby4j.gateway.blobstore.hedging.HedgingSettings;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.providers.Providers;
import io.shelby4j.gateway.blobstore.providers.ReplicaVoucherKey;
import io.shelby4j.gateway.blobstore.transfer.BlobReader;
import io.shelby4j.gateway.blobstore.transfer.BlobRegistry;
import io.shelby4j.gateway.blobstore.transfer.BlobWriter;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import io.shelby4j.gateway.blobstore.transfer.ChunksetPool;
import io.shelby4j.gateway.blobstore.transfer.HotCache;
import io.shelby4j.gateway.blobstore.transfer.NetworkBlobs;
import io.shelby4j.gateway.blobstore.transfer.ReadCosts;
import io.shelby4j.host.ArrayPool;
import io.shelby4j.host.BackboneSettings;
import io.shelby4j.host.Database;
import io.shelby4j.payments.OutgoingChannels;
import io.shelby4j.protocol.Amount;
import io.shelby4j.provider.ProviderClient;
import java.time.Clock;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Wires up the blob store: everything that bytes pass through between an object and the providers. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({
    CacheSettings.class,
    OpenBlobSettings.class,
    HedgingSettings.class,
    BackboneSettings.class
})
class BlobStoreConfiguration {
    private static final Logger log = LoggerFactory.getLogger(Gateway.class);

    @Bean
    Clay clay() {
        Clay clay = Clay.fastest();
        log.info("Clay coding runs on: {}", clay.kernel());
        WarmUp.start(clay);
        return clay;
    }

    @Bean
    Catalog catalog(Database database) {
        return new Catalog(database.connections());
    }

    @Bean
    BlockingCatalog blockingCatalog(Catalog catalog) {
        return new BlockingCatalog(catalog);
    }

    @Bean
    Hedging hedging(HedgingSettings settings, MeterRegistry meters) {
        Hedging hedging = new Hedging(settings, System::nanoTime);
        FunctionCounter.builder("shelby.read.hedges", hedging, Hedging::hedges).register(meters);
        return hedging;
    }

    @Bean
    ProviderClient providerClient(BackboneSettings backbone) {
        return new ProviderClient(backbone::configure, ArrayPool::take, ProviderClient.Transport.STREAM);
    }

    @Bean
    Providers providers(
            BlockingCatalog catalog, ProviderClient client, OutgoingChannels outgoingChannels, Hedging hedging) {
        return new Providers(catalog, client, outgoingChannels, hedging);
    }

    @Bean
    HeapBudget heapBudget() {
        return new HeapBudget(Runtime.getRuntime().maxMemory() / 3, Duration.ofSeconds(30), Duration.ofSeconds(2));
    }

    @Bean
    ChunksetPool chunksetPool(GatewaySettings settings) {
        return new ChunksetPool(settings.bufferBytes(), Runtime.getRuntime().maxMemory() / 6);
    }

    @Bean
    BlobRegistry blobRegistry(ShelbyContract contract, AccountKey key, Catalog catalog) {
        return new BlobRegistry(contract, key, catalog);
    }

    @Bean
    BlobWriter blobWriter(AccountKey key, BlobRegistry registry, Providers providers, ChunksetPool pool, Clay clay) {
        return new BlobWriter(key, registry, providers, pool, clay);
    }

    /**
     * Providers get a share of the fee for each cache hit. An S3 read has no price, so every hit is valued at the
     * native price.
     */
    @Bean
    HotCache hotCache(CacheSettings settings, NativeSettings prices, Providers providers, MeterRegistry meters) {
        Counter hits = meters.counter("shelby.cache.hits");
        Amount fee = new Amount(prices.chunkPrice());
        return new HotCache(settings.bytes(Runtime.getRuntime().maxMemory()), blob -> {
            hits.increment();
            providers.shareCacheFee(blob, fee);
        });
    }

    @Bean
    ReadCosts readCosts(MeterRegistry meters) {
        ReadCosts costs = new ReadCosts();
        FunctionCounter.builder("shelby.read.needed.bytes", costs, ReadCosts::neededBytes)
                .register(meters);
        FunctionCounter.builder("shelby.read.asked.bytes", costs, ReadCosts::askedBytes)
                .register(meters);
        return costs;
    }

    @Bean
    BlobReader blobReader(
            BlobRegistry registry,
            Providers providers,
            ChunksetPool pool,
            Clay clay,
            HotCache cache,
            ReadCosts costs,
            HeapBudget heap) {
        return new BlobReader(registry, providers, pool, clay, cache, costs, heap);
    }

    @Bean
    Blobs blobs(
            BlobWriter writer,
            BlobReader reader,
            BlockingContract contract,
            AccountKey key,
            ReplicaVoucherKey replica,
            Database database) {
        return new NetworkBlobs(
                writer, reader, contract.as(key), () -> replica.allReplicasReadOpenBlobs(database.jdbc()));
    }

    @Bean
    BlobLeases leases(Database database, Clock clock) {
        return new BlobLeases(database, clock);
    }

    @Bean
    BlobPool blobPool(
            Blobs blobs,
            BlobLeases leases,
            MasterKeys masterKeys,
            GatewaySettings settings,
            OpenBlobSettings open,
            Clock clock) {
        return new BlobPool(
                blobs, leases, masterKeys, new BlobPool.Terms(settings.term(), open.maxIdle(), open.maxAge()), clock);
    }

    @Bean
    BlobHolds holds(Database database) {
        return new BlobHolds(database);
    }

    @Bean
    InlineBacklog inlineBacklog(Database database) {
        return new InlineBacklog(database, InlineBacklog.Limits.DEFAULT);
    }

    @Bean
    ContentWriter contentWriter(
            Database database,
            Blobs blobs,
            BlobPool pool,
            HeapBudget heap,
            InlineBacklog backlog,
            MasterKeys masterKeys,
            GatewaySettings settings,
            Clock clock) {
        return new ContentWriter(
                new Appends(pool),
                new SizedBlobWriter(database, blobs, masterKeys, settings.term(), clock),
                backlog,
                masterKeys,
                heap);
    }

    @Bean
    ContentReader contentReader(Blobs blobs, MasterKeys masterKeys, HeapBudget heap) {
        return new ContentReader(blobs, masterKeys, heap);
    }

    @Bean
    ContentStore contentStore(ContentWriter writer, ContentReader reader, BlobHolds holds) {
        return new ContentStore(writer, reader, holds);
    }
}
