package io.shelby4j.provider;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Slot;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The statuses that a set of providers reported at about the same time. */
public record StatusSurvey(Map<Address, ProviderStatus> answers) {
    private static final Duration TIMEOUT = Duration.ofSeconds(3);
    private static final int MAX_CONCURRENT_REQUESTS = 256;

    /** Asks each provider for its status. It never fails: a provider that does not answer in time is left out. */
    public static Mono<StatusSurvey> take(ProviderClient client, Map<Address, URI> providers) {
        return Flux.fromIterable(providers.entrySet())
                .flatMap(
                        provider -> Mono.defer(() -> client.status(provider.getValue(), provider.getKey()))
                                .retry(1) // The server may have closed a pooled connection.
                                .timeout(TIMEOUT)
                                .onErrorComplete()
                                .map(status -> Map.entry(provider.getKey(), status)),
                        MAX_CONCURRENT_REQUESTS)
                .collectMap(Map.Entry::getKey, Map.Entry::getValue)
                .map(StatusSurvey::new);
    }

    public Optional<ProviderStatus> of(Address provider) {
        return Optional.ofNullable(answers.get(provider));
    }

    /**
     * Returns the blob's slots that cannot be relied on, because their holder has not signed for it, did not answer, or
     * reports damage.
     */
    public Set<Slot> lacking(BlobRecord blob, Function<Slot, Address> holders) {
        return Slot.all().stream()
                .filter(slot -> !blob.signed().contains(slot) || !keeps(holders.apply(slot), blob))
                .collect(Collectors.toSet());
    }

    /** Returns whether the provider answered and reported no damage to this blob. */
    public boolean keeps(Address provider, BlobRecord blob) {
        return of(provider)
                .filter(status -> !status.lossIn(blob.group()).mayInclude(blob.id()))
                .isPresent();
    }
}
