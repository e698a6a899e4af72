package io.shelby4j.gateway;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.ContentReader;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.recovery.RecoveryLog;
import io.shelby4j.gateway.http.HeapBudget;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.gateway.objectstore.identity.Users;
import io.shelby4j.gateway.objectstore.namespace.Buckets;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.s3.Backend;
import io.shelby4j.gateway.s3.S3Api;
import io.shelby4j.gateway.s3.auth.Signatures;
import io.shelby4j.gateway.s3.wire.S3Handler;
import io.shelby4j.gateway.s3.wire.S3Server;
import io.shelby4j.host.Database;
import java.time.Clock;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The service's parts, for {@link ServiceHost#start}. The host's own port has the admin API; S3 has another. */
@Configuration(proxyBeanMethods = false)
@Import({
    DatabaseConfiguration.class,
    WorkerConfiguration.class,
    NativeApiConfiguration.class,
    AdminApiConfiguration.class,
    HealthConfiguration.class
})
public class Gateway {
    @Bean
    AccessKeys accessKeys(Database database, MasterKeys masterKeys, GatewaySettings settings, Clock clock) {
        AccessKeys keys = new AccessKeys(database, masterKeys, clock);
        if (settings.rootAccessKey() != null && settings.rootSecretKey() != null) {
            keys.bootstrap(new Credentials(settings.rootAccessKey(), settings.rootSecretKey()));
        }
        return keys;
    }

    @Bean
    Backend backend(
            Database database,
            AccessKeys keys,
            ContentWriter writer,
            ContentReader reader,
            BlobHolds holds,
            HeapBudget heap,
            GatewaySettings settings,
            Clock clock) {
        return new Backend(
                new Buckets(database, clock),
                new Namespace(database, clock),
                new Users(database.sql()),
                new Signatures(keys::find, clock),
                writer,
                reader,
                holds,
                heap,
                settings.region());
    }

    @Bean
    S3Api s3Api(Backend backend, RecoveryLog log, Clock clock) {
        return new S3Api(backend, log::requireTrusted, clock);
    }

    @Bean
    S3Server s3Server(S3Api api, GatewaySettings settings, MeterRegistry meters, Clock clock) {
        return new S3Server(
                settings.s3Address(),
                settings.s3Port(),
                settings.behindProxy(),
                meters,
                new S3Handler(api, settings.domains(), clock));
    }
}
