package io.shelby4j.indexer;

import static io.shelby4j.testkit.TestChain.await;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.testkit.TestChain;
import io.shelby4j.testkit.TestDatabase;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** An indexer that follows a test chain into a database of its own. */
final class IndexedCatalog implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(15);

    private final TestChain chain;
    private final DatabaseSettings databaseSettings = TestDatabase.create();
    final Database database = new Database(databaseSettings);
    final Catalog catalog = new Catalog(database.connections());
    private ServiceHost host;

    IndexedCatalog(TestChain chain) {
        this.chain = chain;
    }

    IndexedCatalog startStreaming() {
        return start(Map.of("shelby.indexer.stream-url", chain.streamUrl(), "shelby.indexer.silence-limit", "300ms"));
    }

    IndexedCatalog start(Map<String, ?> moreSettings) {
        stop();
        Map<String, Object> settings = new HashMap<>(chain.asProperties());
        settings.putAll(databaseSettings.asProperties());
        settings.putAll(moreSettings);
        host = ServiceHost.start(CatalogIndexer.class, settings, chain.clock());
        return this;
    }

    /** Returns the catalog after it has caught up with the chain. */
    Catalog current() {
        await(catalog.version());
        catalog.awaitVersion(chain.version(), TIMEOUT).block();
        return catalog;
    }

    /** Returns every row of every table as text. */
    List<String> rows() {
        current();
        return TestDatabase.rows(database, Catalog.SCHEMA);
    }

    void stop() {
        if (host != null) {
            host.close();
            host = null;
        }
    }

    @Override
    public void close() {
        stop();
        database.close();
    }
}
