package io.shelby4j.audit.repair;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Provider;
import io.shelby4j.payments.Payer;
import io.shelby4j.payments.Payer.Purchase;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.StatusSurvey;
import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The blocking calls that repair makes to any provider, each with its timeout. */
final class RemoteProviders {
    private static final Duration READ_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration SETTLE_TIMEOUT = Duration.ofSeconds(2);

    private final ProviderClient client;

    RemoteProviders(ProviderClient client) {
        this.client = client;
    }

    /** Asks each provider for its status, once even if it is listed twice. Those that do not answer are left out. */
    StatusSurvey survey(Collection<Provider> providers) {
        Map<Address, URI> urls = new HashMap<>();
        providers.forEach(provider -> urls.put(provider.address(), provider.url()));
        return requireNonNull(StatusSurvey.take(client, urls).block());
    }

    /** Returns how many bytes a provider says that it has of a slot, or nothing if it does not answer. */
    Optional<Long> length(Provider provider, BlobId blob, Slot slot) {
        return ProviderClient.withRetryAndTimeout(
                        client.length(provider.url(), new SlotRef(provider.address(), blob, slot)), READ_TIMEOUT)
                .onErrorComplete()
                .blockOptional();
    }

    /** Returns an answer that has not been verified yet. */
    byte[] read(Provider seller, SlotRef source, BlobLayout layout, ChunkRead read, Purchase purchase) {
        return requireNonNull(ProviderClient.withRetryAndTimeout(
                        purchase.send(payment -> client.read(seller.url(), source, layout, read, payment)),
                        READ_TIMEOUT)
                .block());
    }

    /** Tells the seller that its answer was wrong. A failure to reach it is ignored. */
    void dispute(Provider seller, SlotRef source, ChunkRead read, Purchase purchase) {
        client.dispute(seller.url(), source, read, purchase.reference())
                .timeout(READ_TIMEOUT)
                .onErrorComplete()
                .block();
    }

    /** Sends a voucher for all that is owed, and returns whether the seller has it. */
    boolean settle(Provider seller, Payer payer) {
        return requireNonNull(payer.settle(payment -> client.pay(seller.url(), seller.address(), payment))
                .timeout(SETTLE_TIMEOUT)
                .thenReturn(true)
                .onErrorReturn(false)
                .block());
    }
}
