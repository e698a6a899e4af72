package io.shelby4j.localnet;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.localnet.api.ApiKey;
import io.shelby4j.localnet.api.FaucetRoutes;
import io.shelby4j.localnet.api.FaultRoutes;
import io.shelby4j.localnet.api.Faults;
import io.shelby4j.localnet.api.NodeRoutes;
import io.shelby4j.localnet.api.StreamServer;
import io.shelby4j.localnet.ledger.Genesis;
import io.shelby4j.localnet.ledger.Ledger;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Clock;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerResponse;

/**
 * The localnet service. One port serves the REST API under {@code /v1} and the faucet at its root. Another serves the
 * gRPC stream.
 */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(LocalnetSettings.class)
public class Localnet {
    public static final int CHAIN_ID = 4;
    /** Where the official SDK looks for the contract unless told otherwise. */
    public static final Address CONTRACT =
            Address.of("0xc63d6a5efb0080a6029403131715bd4971e1149f7cc099aac69bb0069b3ddbf5");
    /** The localnet's worthless stand-in for dollars, with nine decimals. */
    public static final Asset PAYMENT_ASSET = new Asset(Address.of("0xd011a5"));

    /** The settings of a client of the localnet that serves this port on this machine. */
    public static ChainSettings onPort(int port) {
        return new ChainSettings(URI.create("http://127.0.0.1:" + port + "/v1"), CHAIN_ID, CONTRACT, null);
    }

    @Bean
    Faults faults(LocalnetSettings settings) {
        return new Faults(settings.finality());
    }

    @Bean
    AccountKey faucetKey(LocalnetSettings settings) {
        return KeyFile.readOrCreate(settings.data().resolve("faucet.key"));
    }

    @Bean
    Ledger ledger(LocalnetSettings settings, AccountKey faucetKey, Clock clock, Faults faults) {
        Genesis genesis = new Genesis(
                new Deployment(CHAIN_ID, CONTRACT), settings.firstAdmin(), PAYMENT_ASSET, faucetKey.address());
        return new Ledger(settings.data(), genesis, clock, settings.jumpPatience(), faults::finality);
    }

    @Bean
    RouterFunction<ServerResponse> routes(
            LocalnetSettings settings, Ledger ledger, Faults faults, AccountKey faucetKey) {
        ApiKey key = new ApiKey(settings.apiKey());
        RouterFunction<ServerResponse> routes =
                NodeRoutes.of(ledger, faults, key).and(FaucetRoutes.of(ledger, faults, faucetKey, PAYMENT_ASSET, key));
        return settings.faults() ? routes.and(FaultRoutes.of(ledger, faults, key)) : routes;
    }

    @Bean
    StreamServer streamServer(
            LocalnetSettings settings,
            Ledger ledger,
            Faults faults,
            @Value("${server.address:127.0.0.1}") String address) {
        return new StreamServer(
                new InetSocketAddress(address, settings.grpcPort()), ledger, faults, new ApiKey(settings.apiKey()));
    }
}
