package io.shelby4j.gateway;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.gateway.admin.S3Endpoint;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.objectstore.ObjectStore;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.gateway.s3.Backend;
import io.shelby4j.gateway.s3.S3Api;
import io.shelby4j.gateway.s3.S3Server;
import io.shelby4j.gateway.s3.auth.Signatures;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The S3 API, on its own port. */
@Configuration(proxyBeanMethods = false)
class S3ApiConfiguration {
    @Bean
    Signatures signatures(AccessKeys keys, Clock clock) {
        return new Signatures(keys::find, clock);
    }

    @Bean
    S3Api s3Api(ObjectStore store, Signatures signatures, HeapBudget heap, GatewaySettings settings, Clock clock) {
        return new S3Api(new Backend(store, signatures, heap, settings.region()), settings.domains(), clock);
    }

    @Bean
    S3Server s3Server(S3Api api, GatewaySettings settings, MeterRegistry meters) {
        return new S3Server(settings.s3Address(), settings.s3Port(), settings.behindProxy(), meters, api);
    }

    @Bean
    S3Endpoint s3Endpoint(S3Server server, Signatures signatures, GatewaySettings settings) {
        return new S3Endpoint() {
            @Override
            public int port() {
                return server.port();
            }

            @Override
            public String region() {
                return settings.region();
            }

            @Override
            public String presign(String accessKeyId, URI object, Map<String, String> query, Duration life) {
                return signatures.presign(accessKeyId, object, query, region(), life);
            }
        };
    }
}
