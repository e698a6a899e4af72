package io.shelby4j.gateway;

import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.blobstore.GatewayDatabase;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.maintenance.BlobOwner;
import io.shelby4j.gateway.blobstore.maintenance.MasterKeyRotation;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.blobstore.recovery.NetworkLogStore;
import io.shelby4j.gateway.blobstore.transfer.BlobReader;
import io.shelby4j.gateway.blobstore.transfer.BlobWriter;
import io.shelby4j.gateway.objectstore.ObjectTables;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.Worker;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;

/**
 * The beans that both the service and the data commands ({@code recover} and {@code verify}) need: the keys, the
 * database and the network.
 */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({GatewaySettings.class, DatabaseSettings.class, NativeSettings.class})
@Import({BlobStoreConfiguration.class, PaymentConfiguration.class})
class DatabaseConfiguration {

    /** Each running worker holds a connection, so the pool is enlarged by this many to leave enough for requests. */
    private static final int WORKER_CONNECTIONS = 8;

    @Bean
    ShelbyContract contract(Environment environment) {
        return ShelbyContract.connect(Binder.get(environment).bindOrCreate("shelby.chain", ChainSettings.class));
    }

    @Bean
    BlockingContract blockingContract(ShelbyContract contract) {
        return new BlockingContract(contract);
    }

    @Bean
    AccountKey accountKey(GatewaySettings settings) {
        return KeyFile.read(settings.keyFile());
    }

    @Bean
    MasterKeys masterKeys(GatewaySettings settings) {
        return MasterKeys.read(settings.masterKeyFile());
    }

    /** Refuses a database that this gateway's account could not renew, or that its master keys could not decrypt. */
    @Bean
    Database database(DatabaseSettings settings, MasterKeys masterKeys, AccountKey key, ShelbyContract contract) {
        Database database = GatewayDatabase.open(new DatabaseSettings(
                settings.url(), settings.user(), settings.password(), settings.maxConnections() + WORKER_CONNECTIONS));
        try {

            BlobOwner.require(database.jdbc(), key.address(), contract.deployment());
            new MasterKeyRotation(database, masterKeys, ObjectTables.ENCRYPTED_COLUMNS).requireEveryKey();
            return database;
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    @Bean
    LogStore logStore(
            BlockingContract contract,
            AccountKey key,
            BlockingCatalog catalog,
            BlobWriter writer,
            BlobReader reader,
            MasterKeys masterKeys,
            GatewaySettings settings) {
        return new NetworkLogStore(contract, contract.as(key), catalog, writer, reader, masterKeys, settings.term());
    }

    @Bean
    Worker hold(BlobHolds holds, GatewaySettings settings) {
        return new Worker("hold", settings.holdInterval(), holds::publish);
    }
}
