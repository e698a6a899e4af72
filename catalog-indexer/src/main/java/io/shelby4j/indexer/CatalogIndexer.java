package io.shelby4j.indexer;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.stream.EventFeed;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** The service. */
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
    Follower follower(EventFeed feed, CatalogWriter writer) {
        return new Follower(feed, writer);
    }
}
