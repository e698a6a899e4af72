package io.shelby4j.gateway.blobstore.health;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Channels;
import io.shelby4j.catalog.Provider;
import io.shelby4j.payments.OutgoingChannels;
import io.shelby4j.payments.Payer;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.provider.ProviderClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Works out what providers have earned from reads: everything that they have redeemed on the chain from any payer, and
 * what this replica has bought from them since. Other payers' vouchers are known only once they are redeemed.
 */
public final class ReadEarnings {
    private static final Duration WAIT_LIMIT = Duration.ofSeconds(2);

    private final Channels channels;
    private final OutgoingChannels outgoingChannels;
    private final ProviderClient client;

    public ReadEarnings(Channels channels, OutgoingChannels outgoingChannels, ProviderClient client) {
        this.channels = channels;
        this.outgoingChannels = outgoingChannels;
        this.client = client;
    }

    /** Blocks. A provider that was never paid is left out. */
    public Map<Address, Amount> of(List<Provider> providers) {
        return requireNonNull(Flux.fromIterable(providers)
                .flatMap(this::payer)
                .collectMap(payer -> payer.channel().id(), Payer::total)
                .flatMap(channels::earnings)
                .block());
    }

    /** Asks the provider for the channel's total, which only the provider knows after this replica has restarted. */
    private Mono<Payer> payer(Provider provider) {
        return Mono.justOrEmpty(outgoingChannels.to(provider.address()).payer())
                .delayUntil(payer -> payer.requestStatement(
                                payment -> client.pay(provider.url(), provider.address(), payment))
                        .timeout(WAIT_LIMIT)
                        .onErrorComplete());
    }
}
