package io.shelby4j.cli.dev;

import io.shelby4j.audit.AuditService;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.channels.PaymentChannelService;
import io.shelby4j.cli.settings.KnownSettings;
import io.shelby4j.cli.settings.Section;
import io.shelby4j.gateway.Gateway;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.indexer.CatalogIndexer;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.payments.ChannelServiceClient;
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

    /** Returns the settings of all the services, so that one file can configure several. */
    public static KnownSettings knownSettings() {
        return new KnownSettings(Stream.of(values()).flatMap(Service::sections).toList());
    }

    /**
     * Returns the records that its settings are bound to. The chain's and the payments' are listed by hand, because
     * their modules do not use Spring.
     */
    public Stream<Section> sections() {
        return Stream.of(
                        Section.of(configuration),
                        Section.of(ServiceHost.OWN_CONFIGURATION),
                        Stream.of(new Section("shelby.chain", ChainSettings.class))
                                .filter(_ -> this != LOCALNET),
                        Stream.of(new Section("shelby.payments", ChannelServiceClient.Settings.class))
                                .filter(_ -> pays()))
                .flatMap(sections -> sections);
    }

    /** Whether it needs its operator's payment channel service. */
    public boolean pays() {
        return this == STORAGE_SERVICE || this == AUDIT_SERVICE || this == GATEWAY_SERVICE;
    }

    public ServiceHost start(Map<String, ?> settings, Clock clock) {
        return ServiceHost.start(configuration, settings, clock);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
