package io.shelby4j.gateway;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.gateway.blobstore.append.BlobLeases;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.InlineBacklog;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.maintenance.BlobCollector;
import io.shelby4j.gateway.blobstore.maintenance.BlobRenewer;
import io.shelby4j.gateway.blobstore.maintenance.Compactor;
import io.shelby4j.gateway.blobstore.maintenance.MasterKeyRotation;
import io.shelby4j.gateway.blobstore.maintenance.Packer;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.blobstore.recovery.LogWriter;
import io.shelby4j.gateway.blobstore.recovery.RecoveryLog;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import io.shelby4j.gateway.objectstore.ObjectTables;
import io.shelby4j.gateway.objectstore.lifecycle.Expirer;
import io.shelby4j.host.Database;
import io.shelby4j.host.Worker;
import java.time.Clock;
import java.time.Duration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The background workers that maintain the gateway's data, and how often each runs. Their names are public. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(LogSettings.class)
class WorkerConfiguration {
    @Bean
    Packer packer(Database database, ContentStore content, InlineBacklog backlog, MasterKeys masterKeys) {
        return new Packer(database, content, backlog, masterKeys);
    }

    @Bean
    BlobRenewer renewer(
            Database database, BlockingContract contract, AccountKey key, GatewaySettings settings, Clock clock) {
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
                        ObjectTables.WITH_LARGE_ROWS),
                settings.pause());
        log.compareAtStart();
        return log;
    }

    /** The log never waits for the packer. It copies the bytes of the small objects that have not been packed yet. */
    @Bean
    Worker log(Database database, RecoveryLog log, LogSettings settings) {
        return Worker.shared(database, RecoveryLog.LOCK, settings.pause(), log::writeBatch)
                .whenSkipped(log::followOtherReplica);
    }

    @Bean
    Worker pack(Database database, Packer packer, RecoveryLog log) {
        return Worker.shared(database, Packer.LOCK, Duration.ofSeconds(10), log.whileTrusted(packer::packWaiting))
                .whenSkipped(packer::clearFailure);
    }

    @Bean
    Worker packFull(Packer packer, RecoveryLog log) {
        return new Worker("pack-full", Duration.ofMillis(500), log.whileTrusted(packer::packFull));
    }

    @Bean
    Worker rewrite(Database database, ContentStore content, BlobLeases leases, RecoveryLog log) {
        Compactor compactor = new Compactor(database, content, leases);
        return Worker.shared(database, "rewrite", Duration.ofSeconds(15), log.whileTrusted(compactor::compact));
    }

    @Bean
    Worker collect(
            Database database,
            BlobHolds holds,
            Blobs blobs,
            GatewaySettings settings,
            RecoveryLog log,
            LogSettings logSettings) {
        BlobCollector collector =
                new BlobCollector(database, holds, blobs, settings.grace(), logSettings.holdsDeletions());
        return Worker.shared(database, "collect", Duration.ofSeconds(3), log.whileTrusted(collector::collect));
    }

    @Bean
    Worker renew(Database database, BlobRenewer renewer) {
        return Worker.shared(database, "renew", Duration.ofMinutes(10), renewer::renewDue);
    }

    @Bean
    Worker reencrypt(Database database, MasterKeyRotation keyRotation) {
        return Worker.shared(database, "reseal", Duration.ofMinutes(1), keyRotation::reencryptAll);
    }

    @Bean
    Worker lifecycle(Database database, RecoveryLog log, BlockingContract contract, Clock clock) {
        Expirer expirer = new Expirer(database, log, clock, contract::now);
        return Worker.shared(database, "lifecycle", Duration.ofHours(1), log.whileTrusted(expirer::expireAll));
    }
}
