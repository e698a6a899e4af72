package io.shelby4j.gateway;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.content.ContentReader;
import io.shelby4j.gateway.content.ContentWriter;
import io.shelby4j.gateway.content.Holds;
import io.shelby4j.gateway.encryption.MasterKeys;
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
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The gateway's background workers, and how often each runs. */
@Configuration(proxyBeanMethods = false)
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
    Worker hold(Holds holds, GatewaySettings settings) {
        return new Worker("hold", settings.holdInterval(), holds::publish);
    }

    @Bean
    Worker pack(Packer packer) {
        return new Worker("pack", Duration.ofSeconds(10), packer::packWaiting);
    }

    @Bean
    Worker rewrite(Packer packer) {
        return new Worker("rewrite", Duration.ofSeconds(15), packer::rewriteWasteful);
    }

    @Bean
    Worker collect(Database database, Holds holds, ShelbyContract contract, AccountKey key, GatewaySettings settings) {
        return new Worker(
                "collect",
                Duration.ofSeconds(3),
                new Collector(database, holds, contract.as(key), settings.grace())::collect);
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
    Worker lifecycle(Database database, Backend backend, Clock clock) {
        Expirer expirer = new Expirer(backend.buckets(), backend.namespace(), clock);
        return new Worker(
                "lifecycle", Duration.ofHours(1), () -> database.exclusively("lifecycle", expirer::expireAll));
    }
}
