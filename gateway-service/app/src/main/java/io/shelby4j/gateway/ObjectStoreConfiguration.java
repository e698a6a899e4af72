package io.shelby4j.gateway;

import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.recovery.RecoveryLog;
import io.shelby4j.gateway.objectstore.ObjectStore;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.host.Database;
import java.time.Clock;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The object store, and the access keys of its users. */
@Configuration(proxyBeanMethods = false)
class ObjectStoreConfiguration {
    @Bean
    AccessKeys accessKeys(Database database, MasterKeys masterKeys, GatewaySettings settings, Clock clock) {
        AccessKeys keys = new AccessKeys(database, masterKeys, clock);
        if (settings.rootAccessKey() != null && settings.rootSecretKey() != null) {
            keys.bootstrap(new Credentials(settings.rootAccessKey(), settings.rootSecretKey()));
        }
        return keys;
    }

    @Bean
    ObjectStore objectStore(Database database, ContentStore content, HeapBudget heap, RecoveryLog log, Clock clock) {
        return new ObjectStore(database, content, heap, log, clock);
    }
}
