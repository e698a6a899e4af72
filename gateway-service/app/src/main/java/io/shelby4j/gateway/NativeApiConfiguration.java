package io.shelby4j.gateway;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.transfer.BlobReader;
import io.shelby4j.gateway.blobstore.transfer.BlobWriter;
import io.shelby4j.gateway.nativeapi.NativeApi;
import io.shelby4j.gateway.nativeapi.NativeApiServer;
import io.shelby4j.gateway.nativeapi.ReadBilling;
import io.shelby4j.host.Database;
import io.shelby4j.payments.IncomingChannels;
import io.shelby4j.protocol.Amount;
import java.time.Clock;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The native API, on its own port. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(NativeSettings.class)
class NativeApiConfiguration {
    @Bean
    ReadBilling billing(
            AccountKey key,
            NativeSettings settings,
            ShelbyContract contract,
            IncomingChannels incomingChannels,
            Database database) {
        return new ReadBilling(
                key.address(), new Amount(settings.chunkPrice()), contract, incomingChannels, database.sql());
    }

    @Bean
    NativeApi nativeApi(
            Catalog catalog,
            ShelbyContract contract,
            BlobWriter writer,
            BlobReader reader,
            ReadBilling billing,
            HeapBudget heap,
            Clock clock) {
        long uploadBufferBytes = Math.min(256L << 20, Runtime.getRuntime().maxMemory() / 6);
        return new NativeApi(catalog, contract, writer, reader, billing, heap, uploadBufferBytes, clock);
    }

    @Bean
    NativeApiServer nativeServer(
            NativeApi api, NativeSettings settings, GatewaySettings gateway, MeterRegistry meters) {
        return new NativeApiServer(settings.nativeAddress(), settings.nativePort(), gateway.behindProxy(), meters, api);
    }
}
