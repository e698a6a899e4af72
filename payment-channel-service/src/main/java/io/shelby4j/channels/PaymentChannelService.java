package io.shelby4j.channels;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Channels;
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

/** The service's parts, for {@link ServiceHost#start}. */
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
    Catalog catalog(Database database) {
        return new Catalog(database.connections());
    }

    @Bean
    OperatorAccounts operator(ShelbyContract contract, ChannelSettings settings) {
        return new OperatorAccounts(contract, settings.keyFiles());
    }

    @Bean
    VoucherStore vouchers(Database database, OperatorAccounts operator, ShelbyContract contract, Catalog catalog) {
        database.migrate(SCHEMA);
        return new VoucherStore(database, operator, new Channels(contract, catalog), contract.deployment());
    }

    @Bean
    ChannelFunder funder(
            Database database,
            ShelbyContract contract,
            OperatorAccounts operator,
            ChannelSettings settings,
            Clock clock) {
        return new ChannelFunder(database, contract, operator, settings, clock);
    }

    @Bean
    ChannelSettler settler(
            ShelbyContract contract,
            Catalog catalog,
            OperatorAccounts operator,
            VoucherStore vouchers,
            ChannelSettings settings,
            Clock clock) {
        return new ChannelSettler(
                contract, catalog, operator, vouchers, ChannelSettings.amount(settings.redeemAbove()), clock);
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
