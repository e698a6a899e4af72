package io.shelby4j.gateway;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.ContentReader;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.maintenance.BlobCollector;
import io.shelby4j.gateway.blobstore.maintenance.BlobRenewer;
import io.shelby4j.gateway.blobstore.maintenance.MasterKeyRotation;
import io.shelby4j.gateway.blobstore.maintenance.Packer;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.blobstore.recovery.LogWriter;
import io.shelby4j.gateway.blobstore.recovery.RecoveryLog;
import io.shelby4j.gateway.objectstore.ObjectTables;
import io.shelby4j.gateway.objectstore.lifecycle.Expirer;
import io.shelby4j.host.Database;
import io.shelby4j.host.Worker;
import java.time.Clock;
import java.time.Duration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The gateway's background workers, and how often each runs. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(LogSettings.class)
class WorkerConfiguration {
    @Bean
    Packer packer(
            Database database, ContentWriter writer, ContentReader reader, MasterKeys masterKeys, BlobHolds holds) {
        return new Packer(database, writer, reader, masterKeys, holds);
    }

    @Bean
    BlobRenewer renewer(
            Database database, ShelbyContract contract, AccountKey key, GatewaySettings settings, Clock clock) {
        return new BlobRenewer(database, contract, key, settings.term(), clock);
    }

    @Bean
    MasterKeyRotation keyRotation(Database database, MasterKeys masterKeys) {
        return new MasterKeyRotation(database, masterKeys, ObjectTables.ENCRYPTED_COLUMNS);
    }

    @Bean
    RecoveryLog recoveryLog(
            Database database,
            LogStore store,
            MasterKeys masterKeys,
            MasterKeyRotation keyRotation,
            LogSettings settings) {
        RecoveryLog log = new RecoveryLog(
                database,
                store,
                new LogWriter(
                        database,
                        store,
                        masterKeys,
                        keyRotation,
                        settings.snapshotRows(),
                        ObjectTables.WITH_LARGE_ROWS));
        log.compareAtStart();
        return log;
    }

    @Bean
    Worker log(RecoveryLog log, LogSettings settings) {
        // Small objects that are still in their rows would go into the log as well as into a pack.
        return new Worker("log", settings.pause(), log::keep).after("pack");
    }

    @Bean
    Worker pack(Packer packer, RecoveryLog log) {
        return new Worker("pack", Duration.ofSeconds(10), log.whileTrusted(packer::packWaiting));
    }

    @Bean
    Worker rewrite(Packer packer, RecoveryLog log) {
        return new Worker("rewrite", Duration.ofSeconds(15), log.whileTrusted(packer::rewriteWasteful));
    }

    @Bean
    Worker collect(
            Database database,
            BlobHolds holds,
            ShelbyContract contract,
            AccountKey key,
            GatewaySettings settings,
            RecoveryLog log,
            LogSettings logSettings) {
        BlobCollector collector =
                new BlobCollector(database, holds, contract.as(key), settings.grace(), logSettings.holdsDeletions());
        return new Worker("collect", Duration.ofSeconds(3), log.whileTrusted(collector::collect));
    }

    @Bean
    Worker renew(BlobRenewer renewer) {
        return new Worker("renew", Duration.ofMinutes(10), renewer::renewDue);
    }

    @Bean
    Worker reseal(MasterKeyRotation keyRotation) {
        return new Worker("reseal", Duration.ofMinutes(1), keyRotation::reseal);
    }

    @Bean
    Worker lifecycle(Database database, RecoveryLog log, ShelbyContract contract, Clock clock) {
        Expirer expirer = new Expirer(
                database,
                log::requireTrusted,
                clock,
                () -> requireNonNull(contract.now().block()));
        return new Worker(
                "lifecycle",
                Duration.ofHours(1),
                log.whileTrusted(() -> database.exclusively("lifecycle", expirer::expireAll)));
    }
}
