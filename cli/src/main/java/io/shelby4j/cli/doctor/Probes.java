package io.shelby4j.cli.doctor;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.aptos.JsonHttp;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.host.BackboneSettings;
import io.shelby4j.provider.ProviderClient;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Makes the doctor's requests with a short timeout, since the clients retry for up to a minute. The checks are
 * sequential code, and use the reactive HTTP clients only through this class.
 */
final class Probes {
    private static final Duration TIMEOUT = Duration.ofSeconds(8);

    private Probes() {}

    /** Runs a blocking request, and abandons it at the timeout. */
    static <T> T withTimeout(Supplier<T> request) {
        return await(Mono.fromFuture(CompletableFuture.supplyAsync(request, Thread::startVirtualThread)));
    }

    static JsonHttp.Answer get(URI base, String path, @Nullable String token) {
        try (JsonHttp http = new JsonHttp(base, token)) {
            return await(http.get(path));
        } catch (RuntimeException e) {
            throw new IllegalStateException(base + " does not answer", e);
        }
    }

    /** Fails unless the provider answers a request for its status. */
    static void requireStatus(ProviderEntry provider, BackboneSettings backbone) {
        try (ProviderClient client = new ProviderClient(backbone::configure)) {
            await(client.status(URI.create(provider.url()), provider.account()));
        }
    }

    private static <T> T await(Mono<T> answer) {
        return requireNonNull(answer.timeout(
                        TIMEOUT,
                        Mono.error(() -> new IllegalStateException("no answer in " + TIMEOUT.toSeconds() + " s")))
                .block());
    }
}
