package io.shelby4j.gateway.blobstore.providers;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.payments.OutgoingChannels;
import io.shelby4j.payments.Payer;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.Slot;
import java.time.Duration;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Does the work of paying providers that a read should not wait for. It opens channels, pays the providers' share of
 * cache hits, and sends vouchers for the most recent reads.
 */
public final class VoucherFlusher implements AutoCloseable {
    private static final int AT_ONCE = 32;
    private static final Duration SETTLE_LIMIT = Duration.ofSeconds(2);
    private static final Duration TIME_TO_START = Duration.ofSeconds(10);
    private static final Duration TIME_TO_STOP = Duration.ofSeconds(3);

    private final Catalog catalog;
    private final Providers providers;
    private final OutgoingChannels outgoingChannels;

    public VoucherFlusher(Catalog catalog, Providers providers, OutgoingChannels outgoingChannels) {
        this.catalog = catalog;
        this.providers = providers;
        this.outgoingChannels = outgoingChannels;
    }

    /**
     * Opens the channels in advance, so that the first reads wait for no transaction. Any that fail are tried again
     * later.
     */
    public void openChannels() {
        catalog.providers()
                .flatMap(provider -> outgoingChannels.to(provider.address()).ready(), AT_ONCE)
                .then()
                .timeout(TIME_TO_START)
                .onErrorComplete()
                .block();
    }

    public void refreshVoucherKey() {
        outgoingChannels.refreshVoucherKey();
    }

    public void pay() {
        openChannels();
        settle().block();
    }

    private Mono<Void> settle() {
        return Flux.fromIterable(providers.takeCacheFees().entrySet())
                .concatMap(fees -> catalog.group(fees.getKey())
                        .flatMapIterable(PlacementGroup::slots)
                        .doOnNext(holder -> outgoingChannels
                                .to(holder.address())
                                .payer()
                                .ifPresent(payer -> share(payer, fees.getValue()))))
                .thenMany(catalog.providers())
                .flatMap(
                        provider -> providers
                                .link(provider)
                                .settle()
                                .timeout(SETTLE_LIMIT)
                                .onErrorComplete(),
                        AT_ONCE)
                .then();
    }

    private static void share(Payer payer, Amount fees) {
        payer.payExtra(new Amount(
                Math.multiplyExact(fees.nanos(), payer.channel().terms().cacheSharePercent()) / (100L * Slot.COUNT)));
    }

    @Override
    public void close() {
        settle().timeout(TIME_TO_STOP).onErrorComplete().block();
    }
}
