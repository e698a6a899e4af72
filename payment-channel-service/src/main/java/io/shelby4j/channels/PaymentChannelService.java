package io.shelby4j.channels;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Channels;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.catalog.blocking.BlockingChannels;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.Worker;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerResponse;

/**
 * The payment channel service's Spring configuration, for {@link io.shelby4j.host.ServiceHost#start}. Its workers are
 * not shared, because each process settles only the accounts whose keys it holds.
 */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({ChannelSettings.class, DatabaseSettings.class})
public class PaymentChannelService {
    private static final String SCHEMA = "channels";

    @Bean
    ShelbyContract contract(Environment environment) {
        return ShelbyContract.connect(Binder.get(environment).bindOrCreate("shelby.chain", ChainSettings.class));
    }

    @Bean
    Database database(DatabaseSettings settings) {
        return new Database(settings, Map.of("search_path", SCHEMA));
    }

    @Bean
    BlockingContract blockingContract(ShelbyContract contract) {
        return new BlockingContract(contract);
    }

    @Bean
    Catalog catalog(Database database) {
        return new Catalog(database.connections());
    }

    @Bean
    OperatorAccounts operator(BlockingContract contract, ChannelSettings settings) {
        return new OperatorAccounts(contract, settings.keyFiles());
    }

    @Bean
    VoucherStore vouchers(Database database, OperatorAccounts operator, ShelbyContract contract, Catalog catalog) {
        database.migrate(SCHEMA);
        return new VoucherStore(
                database.jdbc(),
                operator,
                new BlockingChannels(new Channels(contract, catalog)),
                contract.deployment());
    }

    @Bean
    ChannelFunder funder(
            Database database,
            BlockingContract contract,
            OperatorAccounts operator,
            ChannelSettings settings,
            Clock clock) {
        return new ChannelFunder(database, contract, operator, settings, clock);
    }

    @Bean
    ChannelSettler settler(
            BlockingContract contract,
            Catalog catalog,
            OperatorAccounts operator,
            VoucherStore vouchers,
            ChannelSettings settings,
            Clock clock) {
        return new ChannelSettler(
                contract,
                new BlockingCatalog(catalog),
                operator,
                vouchers,
                ChannelSettings.amount(settings.redeemAbove()),
                clock);
    }

    @Bean
    RouterFunction<ServerResponse> channelRoutes(
            ChannelSettings settings, VoucherStore vouchers, ChannelFunder funder, ChannelSettler settler) {
        return new ChannelRoutes(settings.token(), vouchers, funder, settler).routes();
    }

    @Bean
    Worker settle(ChannelSettler settler) {
        return new Worker("settle", Duration.ofSeconds(5), settler::settleIncoming);
    }

    @Bean
    Worker reclaim(ChannelSettler settler) {
        return new Worker("reclaim", Duration.ofMinutes(1), settler::reclaimOutgoing);
    }
}
