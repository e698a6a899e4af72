package io.shelby4j.gateway;

import io.shelby4j.chain.BlockingContract;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.ContentReader;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.objectstore.recovery.Restorer;
import io.shelby4j.gateway.objectstore.verification.Verifier;
import io.shelby4j.host.Database;
import io.shelby4j.host.ServiceHost;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/**
 * A gateway without its APIs and maintenance workers, for the commands that work on a gateway's data. It pays providers
 * for what it reads, like any replica.
 */
@Configuration(proxyBeanMethods = false)
@Import(DatabaseConfiguration.class)
public class GatewayTools {
    /** @param gatewaySettings the settings of a gateway, which may be running on this machine at the same time */
    public static ServiceHost start(Map<String, ?> gatewaySettings, Clock clock) {
        Map<String, Object> settings = new HashMap<>(gatewaySettings);
        settings.put("server.address", "127.0.0.1");
        settings.put("server.port", 0);
        settings.put("server.monitor-port", "");
        settings.put("server.drain-delay", "0s");
        settings.put("shelby.gateway.cache", "0B");
        return ServiceHost.start(GatewayTools.class, settings, clock);
    }

    @Bean
    Restorer restorer(Database database, LogStore store) {
        return new Restorer(database, store);
    }

    @Bean
    Verifier verifier(Database database, BlockingContract contract, ContentReader reader, BlobHolds holds) {
        return new Verifier(database, contract, reader, holds);
    }
}
