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

/** What some providers said of themselves at one moment. */
public record StatusSurvey(Map<Address, ProviderStatus> answers) {
    private static final Duration PATIENCE = Duration.ofSeconds(3);
    private static final int AT_ONCE = 256;

    /** Never fails: a provider that does not answer in time is left out. */
    public static Mono<StatusSurvey> take(ProviderClient client, Map<Address, URI> providers) {
        return Flux.fromIterable(providers.entrySet())
                .flatMap(
                        provider -> Mono.defer(() -> client.status(provider.getValue(), provider.getKey()))
                                .retry(1) // The connection may only have gone stale in the pool.
                                .timeout(PATIENCE)
                                .onErrorComplete()
                                .map(status -> Map.entry(provider.getKey(), status)),
                        AT_ONCE)
                .collectMap(Map.Entry::getKey, Map.Entry::getValue)
                .map(StatusSurvey::new);
    }

    public Optional<ProviderStatus> of(Address provider) {
        return Optional.ofNullable(answers.get(provider));
    }

    /** The slots that cannot be counted on for this blob: those not signed for, not answering, or damaged. */
    public Set<Slot> lacking(BlobRecord blob, Function<Slot, Address> holders) {
        return Slot.all().stream()
                .filter(slot -> !blob.signed().contains(slot) || !keeps(holders.apply(slot), blob))
                .collect(Collectors.toSet());
    }

    /** Whether the provider answered, and knows of no damage to this blob. */
    public boolean keeps(Address provider, BlobRecord blob) {
        return of(provider)
                .filter(status -> !status.lossIn(blob.group()).mayInclude(blob.id()))
                .isPresent();
    }
}
