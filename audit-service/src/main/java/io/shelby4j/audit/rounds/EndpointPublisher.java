package io.shelby4j.audit.rounds;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.contract.Membership.SetAuditUrl;
import io.shelby4j.host.Parallel;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes on the chain the URL at which auditors can fetch the answers of this operator's providers. */
final class EndpointPublisher {
    private static final Logger log = LoggerFactory.getLogger(EndpointPublisher.class);
    private static final int MAX_CONCURRENT_SENDS = 256;
    private static final Duration RETRY_INTERVAL = Duration.ofSeconds(10);

    private final BlockingCatalog catalog;
    private final Clock clock;
    private final Set<OwnProvider> unpublished = ConcurrentHashMap.newKeySet();
    private volatile @Nullable URI url;
    private Instant lastTry = Instant.EPOCH;

    EndpointPublisher(OwnProviders providers, BlockingCatalog catalog, Clock clock) {
        this.catalog = catalog;
        this.clock = clock;
        unpublished.addAll(providers.all());
    }

    void listeningAt(URI endpoint) {
        url = endpoint;
    }

    /**
     * Publishes the URL for each provider that still lacks it, and returns whether the service is listening. A provider
     * that fails is tried again later, and does not delay the others.
     */
    boolean publish() {
        URI endpoint = url;
        if (endpoint != null
                && !unpublished.isEmpty()
                && Duration.between(lastTry, clock.instant()).abs().compareTo(RETRY_INTERVAL) > 0) {
            lastTry = clock.instant();
            Parallel.forEach(List.copyOf(unpublished), MAX_CONCURRENT_SENDS, provider -> publish(provider, endpoint));
        }
        return endpoint != null;
    }

    private void publish(OwnProvider provider, URI endpoint) {
        if (catalog.provider(provider.address())
                .filter(entry -> entry.state() != Provider.State.LEFT)
                .isEmpty()) {
            return;
        }
        try {
            if (!catalog.audits().auditUrl(provider.address()).equals(Optional.of(endpoint))) {
                provider.account().send(new SetAuditUrl(endpoint.toString()));
            }
            unpublished.remove(provider);
        } catch (ChainException e) {
            log.warn("{} could not announce its audit service: {}", provider, e.getMessage());
        }
    }
}
