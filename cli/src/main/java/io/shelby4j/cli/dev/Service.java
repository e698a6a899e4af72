package io.shelby4j.cli.dev;

import io.shelby4j.audit.AuditService;
import io.shelby4j.channels.PaymentChannelService;
import io.shelby4j.gateway.Gateway;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.indexer.CatalogIndexer;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.storage.StorageService;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The services, under the names of their modules. */
public enum Service {
    LOCALNET(Localnet.class),
    CATALOG_INDEXER(CatalogIndexer.class),
    STORAGE_SERVICE(StorageService.class),
    AUDIT_SERVICE(AuditService.class),
    PAYMENT_CHANNEL_SERVICE(PaymentChannelService.class),
    GATEWAY_SERVICE(Gateway.class);

    private final Class<?> configuration;

    Service(Class<?> configuration) {
        this.configuration = configuration;
    }

    public static Service named(String name) {
        return Stream.of(values())
                .filter(service -> service.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "there is no service '" + name + "'; there are " + List.of(values())));
    }

    public ServiceHost start(Map<String, ?> settings, Clock clock) {
        return ServiceHost.start(configuration, settings, clock);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
