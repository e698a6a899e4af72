package io.shelby4j.gateway.blobstore.health;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Provider;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.StatusSurvey;
import java.time.Duration;
import java.util.List;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Asks many providers for their status at once. The calls are composed with Reactor here, and then waited for. */
final class ProviderSurvey {
    private final ProviderClient client;

    /** Callers who ask at the same time share one round of calls. */
    private final Mono<StatusSurvey> everyone;

    ProviderSurvey(Catalog catalog, ProviderClient client) {
        this.client = client;
        this.everyone = ask(catalog.providers()).cache(_ -> Duration.ZERO, _ -> Duration.ZERO, () -> Duration.ZERO);
    }

    StatusSurvey ofAll() {
        return requireNonNull(everyone.block());
    }

    StatusSurvey of(List<Provider> providers) {
        return requireNonNull(ask(Flux.fromIterable(providers)).block());
    }

    private Mono<StatusSurvey> ask(Flux<Provider> providers) {
        return providers.collectMap(Provider::address, Provider::url).flatMap(urls -> StatusSurvey.take(client, urls));
    }
}
