package io.shelby4j.gateway;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.content.ContentReader;
import io.shelby4j.gateway.content.ContentWriter;
import io.shelby4j.gateway.content.Holds;
import io.shelby4j.gateway.encryption.MasterKeys;
import io.shelby4j.gateway.recovery.LogStore;
import io.shelby4j.gateway.recovery.LogWriter;
import io.shelby4j.gateway.recovery.NamespaceLog;
import io.shelby4j.gateway.s3.Backend;
import io.shelby4j.gateway.s3.lifecycle.Expirer;
import io.shelby4j.gateway.upkeep.Collector;
import io.shelby4j.gateway.upkeep.Packer;
import io.shelby4j.gateway.upkeep.Renewer;
import io.shelby4j.gateway.upkeep.Resealer;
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
class Upkeep {
    @Bean
    Packer packer(Database database, ContentWriter writer, ContentReader reader, MasterKeys masterKeys, Holds holds) {
        return new Packer(database, writer, reader, masterKeys, holds);
    }

    @Bean
    Renewer renewer(Database database, ShelbyContract contract, AccountKey key, GatewaySettings settings, Clock clock) {
        return new Renewer(database, contract, key, settings.term(), clock);
    }

    @Bean
    Resealer resealer(Database database, MasterKeys masterKeys) {
        return new Resealer(database, masterKeys);
    }

    @Bean
    NamespaceLog namespaceLog(Database database, LogStore store, MasterKeys masterKeys, LogSettings settings) {
        NamespaceLog log =
                new NamespaceLog(database, store, new LogWriter(database, store, masterKeys, settings.snapshotRows()));
        log.compareAtStart();
        return log;
    }

    @Bean
    Worker log(NamespaceLog log, LogSettings settings) {
        // Small objects that are still in their rows would go into the log as well as into a pack.
        return new Worker("log", settings.pause(), log::keep).after("pack");
    }

    @Bean
    Worker pack(Packer packer, NamespaceLog log) {
        return new Worker("pack", Duration.ofSeconds(10), log.whileTrusted(packer::packWaiting));
    }

    @Bean
    Worker rewrite(Packer packer, NamespaceLog log) {
        return new Worker("rewrite", Duration.ofSeconds(15), log.whileTrusted(packer::rewriteWasteful));
    }

    @Bean
    Worker collect(
            Database database,
            Holds holds,
            ShelbyContract contract,
            AccountKey key,
            GatewaySettings settings,
            NamespaceLog log,
            LogSettings logSettings) {
        Collector collector =
                new Collector(database, holds, contract.as(key), settings.grace(), logSettings.holdsDeletions());
        return new Worker("collect", Duration.ofSeconds(3), log.whileTrusted(collector::collect));
    }

    @Bean
    Worker renew(Renewer renewer) {
        return new Worker("renew", Duration.ofMinutes(10), renewer::renewDue);
    }

    @Bean
    Worker reseal(Resealer resealer) {
        return new Worker("reseal", Duration.ofMinutes(1), resealer::reseal);
    }

    @Bean
    Worker lifecycle(Database database, Backend backend, NamespaceLog log, ShelbyContract contract) {
        Expirer expirer = new Expirer(
                backend.buckets(),
                backend.namespace(),
                () -> requireNonNull(contract.now().block()));
        return new Worker(
                "lifecycle",
                Duration.ofHours(1),
                log.whileTrusted(() -> database.exclusively("lifecycle", expirer::expireAll)));
    }
}
