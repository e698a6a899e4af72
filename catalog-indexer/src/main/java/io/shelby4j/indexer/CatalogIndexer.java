package io.shelby4j.indexer;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.stream.EventFeed;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.PolledGauge;
import io.shelby4j.host.Worker;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** The catalog indexer's Spring configuration, for {@link io.shelby4j.host.ServiceHost#start}. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({IndexerSettings.class, DatabaseSettings.class})
public class CatalogIndexer {
    @Bean
    ChainSettings chainSettings(Environment environment) {
        return Binder.get(environment).bindOrCreate("shelby.chain", ChainSettings.class);
    }

    @Bean
    Database database(DatabaseSettings settings) {
        return new Database(settings);
    }

    @Bean
    CatalogWriter catalogWriter(Database database, ChainSettings chain, IndexerSettings settings) {
        database.migrate(Catalog.SCHEMA);
        return CatalogWriter.open(database, chain.deployment(), settings);
    }

    @Bean
    EventFeed eventFeed(ChainSettings chain, IndexerSettings settings) {
        return new EventFeed(chain, settings.streamUrl(), settings.silenceLimit());
    }

    @Bean
    ShelbyContract contract(ChainSettings chain) {
        return ShelbyContract.connect(chain);
    }

    /**
     * A busy chain is always slightly ahead of the catalog, so the catalog is compared with the chain's version in the
     * previous round.
     */
    @Bean
    Worker measure(ShelbyContract contract, CatalogWriter writer, MeterRegistry meters) {
        PolledGauge behind = new PolledGauge(meters, "shelby.catalog.behind.versions");
        BlockingContract chain = new BlockingContract(contract);
        AtomicLong earlierHead = new AtomicLong();
        return new Worker("measure", Duration.ofSeconds(15), () -> {
            long head = chain.head().version();
            behind.set(Math.max(0, earlierHead.getAndSet(head) - writer.checkpoint()));
        });
    }

    @Bean
    ChainFollower follower(EventFeed feed, CatalogWriter writer) {
        return new ChainFollower(feed, writer);
    }
}
