package io.shelby4j.gateway;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.blobs.BlobReader;
import io.shelby4j.gateway.blobs.BlobWriter;
import io.shelby4j.gateway.edge.HeapBudget;
import io.shelby4j.gateway.rpc.Cashier;
import io.shelby4j.gateway.rpc.RpcApi;
import io.shelby4j.gateway.rpc.RpcServer;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.Amount;
import io.shelby4j.sdk.payment.Till;
import java.time.Clock;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The native API, on its own port. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(NativeSettings.class)
class NativeDoor {
    @Bean
    Cashier cashier(AccountKey key, NativeSettings settings, ShelbyContract contract, Till till, Database database) {
        return new Cashier(key.address(), new Amount(settings.chunkPrice()), contract, till, database.sql());
    }

    @Bean
    RpcApi rpcApi(
            Catalog catalog,
            ShelbyContract contract,
            BlobWriter writer,
            BlobReader reader,
            Cashier cashier,
            HeapBudget heap,
            Clock clock) {
        long stagingBytes = Math.min(256L << 20, Runtime.getRuntime().maxMemory() / 6);
        return new RpcApi(catalog, contract, writer, reader, cashier, heap, stagingBytes, clock);
    }

    @Bean
    RpcServer rpcServer(RpcApi api, NativeSettings settings, GatewaySettings gateway, MeterRegistry meters) {
        return new RpcServer(settings.nativeAddress(), settings.nativePort(), gateway.behindProxy(), meters, api);
    }
}
