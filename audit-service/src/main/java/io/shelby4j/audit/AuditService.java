package io.shelby4j.audit;

import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.audit.repair.RepairConfiguration;
import io.shelby4j.audit.rounds.AuditConfiguration;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.host.BackboneSettings;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.provider.ProviderClient;
import java.time.Clock;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;

/**
 * The audit service's Spring configuration, for {@link io.shelby4j.host.ServiceHost#start}. Its workers are not shared,
 * because each process acts only for the providers whose keys it holds.
 */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({AuditSettings.class, BackboneSettings.class, DatabaseSettings.class})
@Import({AuditConfiguration.class, RepairConfiguration.class})
public class AuditService {
    @Bean
    ShelbyContract contract(Environment environment) {
        return ShelbyContract.connect(Binder.get(environment).bindOrCreate("shelby.chain", ChainSettings.class));
    }

    @Bean
    Database database(DatabaseSettings settings) {
        return new Database(settings);
    }

    @Bean
    Catalog catalog(Database database) {
        return new Catalog(database.connections());
    }

    @Bean
    BlockingContract blockingContract(ShelbyContract contract) {
        return new BlockingContract(contract);
    }

    @Bean
    BlockingCatalog blockingCatalog(Catalog catalog) {
        return new BlockingCatalog(catalog);
    }

    @Bean
    ProviderClient providerClient(BackboneSettings backbone) {
        return new ProviderClient(backbone::configure);
    }

    @Bean
    OwnProviders ownProviders(
            AuditSettings settings, ShelbyContract contract, Catalog catalog, ProviderClient client, Clock clock) {
        return new OwnProviders(
                settings.keyFiles().stream().map(KeyFile::read).toList(), contract, catalog, client, clock);
    }
}
