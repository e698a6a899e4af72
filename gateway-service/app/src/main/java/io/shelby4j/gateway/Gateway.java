package io.shelby4j.gateway;

import io.shelby4j.host.ServiceHost;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The gateway service, for {@link ServiceHost#start}. The admin API is on the host's own port, and each other API has its own. */
@Configuration(proxyBeanMethods = false)
@Import({
    DatabaseConfiguration.class,
    ObjectStoreConfiguration.class,
    WorkerConfiguration.class,
    OpenBlobConfiguration.class,
    S3ApiConfiguration.class,
    NativeApiConfiguration.class,
    AdminApiConfiguration.class,
    HealthConfiguration.class
})
public class Gateway {}
