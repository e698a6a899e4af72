package io.shelby4j.gateway.blobstore;

import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import java.util.Map;

/**
 * Opens the gateway's database. All of the gateway's modules share one schema and one history of migrations, which are
 * this module's resources because every other module depends on it.
 */
public final class GatewayDatabase {
    private static final String SCHEMA = "gateway";

    private GatewayDatabase() {}

    /**
     * Connects, and brings the schema up to date. Sequential scans are turned off because plans are cached: one that was made
     * while a table was nearly empty would scan it throughout a bulk load. Every query here is meant for an index.
     */
    public static Database open(DatabaseSettings settings) {
        Database database =
                new Database(settings, Map.of("search_path", SCHEMA, "enable_seqscan", "off", "jit", "off"));
        try {
            database.migrate(SCHEMA);
            return database;
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }
}
