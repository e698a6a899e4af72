package io.shelby4j.gateway;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.maintenance.BlobOwner;
import io.shelby4j.gateway.blobstore.maintenance.MasterKeyRotation;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.blobstore.transfer.BlobReader;
import io.shelby4j.gateway.blobstore.transfer.BlobWriter;
import io.shelby4j.gateway.objectstore.ObjectTables;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.Worker;
import java.util.Map;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;

/** What the service and the commands that work on its data both need: the keys, the database and the network. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({GatewaySettings.class, DatabaseSettings.class, NativeSettings.class})
@Import({BlobStoreConfiguration.class, PaymentConfiguration.class})
class DatabaseConfiguration {
    private static final String SCHEMA = "gateway";
    /** Each worker that is running keeps a connection, and requests must still find some. */
    private static final int WORKER_CONNECTIONS = 8;

    @Bean
    ShelbyContract contract(Environment environment) {
        return ShelbyContract.connect(Binder.get(environment).bindOrCreate("shelby.chain", ChainSettings.class));
    }

    @Bean
    AccountKey accountKey(GatewaySettings settings) {
        return KeyFile.read(settings.keyFile());
    }

    @Bean
    MasterKeys masterKeys(GatewaySettings settings) {
        return MasterKeys.read(settings.masterKeyFile());
    }

    /**
     * Plans are cached, and one made while a table was nearly empty would scan it for as long as a bulk load lasts. The
     * queries here are all meant for an index.
     */
    @Bean
    Database database(DatabaseSettings settings, MasterKeys masterKeys, AccountKey key, ShelbyContract contract) {
        Database database = new Database(
                new DatabaseSettings(
                        settings.url(),
                        settings.user(),
                        settings.password(),
                        settings.maxConnections() + WORKER_CONNECTIONS),
                Map.of("search_path", SCHEMA, "enable_seqscan", "off", "jit", "off"));
        try {
            database.migrate(SCHEMA);
            BlobOwner.require(database.sql(), key.address(), contract.deployment());
            new MasterKeyRotation(database, masterKeys, ObjectTables.ENCRYPTED_COLUMNS).requireEveryKey();
            return database;
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    @Bean
    LogStore logStore(
            ShelbyContract contract,
            AccountKey key,
            Catalog catalog,
            BlobWriter writer,
            BlobReader reader,
            MasterKeys masterKeys,
            GatewaySettings settings) {
        return new LogStore(contract, contract.as(key), catalog, writer, reader, masterKeys, settings.term());
    }

    @Bean
    Worker hold(BlobHolds holds, GatewaySettings settings) {
        return new Worker("hold", settings.holdInterval(), holds::publish);
    }
}
