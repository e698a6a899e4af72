package io.shelby4j.audit.rounds;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.contract.Membership.SetAuditUrl;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Publishes where auditors can fetch the answers of this operator's providers. */
final class EndpointPublisher {
    private static final Logger log = LoggerFactory.getLogger(EndpointPublisher.class);
    private static final Duration RETRY = Duration.ofSeconds(10);

    private final Catalog catalog;
    private final Clock clock;
    private final Set<OwnProvider> left = ConcurrentHashMap.newKeySet();
    private volatile @Nullable URI url;
    private Instant lastTry = Instant.EPOCH;

    EndpointPublisher(OwnProviders providers, Catalog catalog, Clock clock) {
        this.catalog = catalog;
        this.clock = clock;
        left.addAll(providers.all());
    }

    void listeningAt(URI reachable) {
        url = reachable;
    }

    /** Returns whether the service is listening. A provider that cannot announce yet holds up none of the others. */
    boolean announce() {
        URI reachable = url;
        if (reachable != null
                && !left.isEmpty()
                && Duration.between(lastTry, clock.instant()).abs().compareTo(RETRY) > 0) {
            lastTry = clock.instant();
            Flux.fromIterable(List.copyOf(left))
                    .flatMap(provider -> announce(provider, reachable))
                    .blockLast();
        }
        return reachable != null;
    }

    private Mono<?> announce(OwnProvider provider, URI reachable) {
        Mono<?> ifChanged = catalog.audits()
                .auditUrl(provider.address())
                .filter(reachable::equals)
                .hasElement()
                .flatMap(known -> known ? Mono.empty() : provider.account().send(new SetAuditUrl(reachable.toString())))
                .doOnSuccess(_ -> left.remove(provider))
                .doOnError(failure ->
                        log.warn("{} could not announce its audit service: {}", provider, failure.getMessage()))
                .onErrorComplete(ChainException.class);
        return catalog.provider(provider.address())
                .filter(registered -> registered.state() != Provider.State.LEFT)
                .flatMap(_ -> ifChanged);
    }
}
