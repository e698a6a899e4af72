package io.shelby4j.storage;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.payments.IncomingChannels;
import io.shelby4j.payments.IncomingChannels.Sale;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.SlotRef;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Charges one chunk's price for each read, however few bytes it returns.
 *
 * <p>A provider does not verify what it serves, so it charges for wrong answers from a damaged disk. The payer refuses
 * to pay for those, and disputes them. The provider then checks the chunk, and cancels the charge if the payer is
 * right. Without this, repeated reads of one damaged chunk would use up the channel's credit window.
 */
final class ReadBilling {
    private static final int MAX_DISPUTES_PER_CHUNK = 128;

    private final IncomingChannels incomingChannels;
    private final Catalog catalog;
    private final Cache<SaleKey, Queue<Sale>> recentSales = Caffeine.newBuilder()
            .maximumWeight(200_000)
            .weigher((SaleKey _, Queue<Sale> sales) -> 1 + sales.size())
            .expireAfterAccess(Duration.ofMinutes(1))
            .executor(Runnable::run)
            .build();

    private record SaleKey(ChannelId channel, SlotRef source, int chunkset) {}

    ReadBilling(IncomingChannels incomingChannels, Catalog catalog) {
        this.incomingChannels = incomingChannels;
        this.catalog = catalog;
    }

    /** Charges for the read and then produces its answer. If that fails, the charge is cancelled. */
    <T> Mono<T> sell(SlotRef source, int chunkset, @Nullable String payment, Mono<T> answer) {
        return incomingChannels
                .charge(source.provider(), payment, channel -> channel.terms().chunkPrice())
                .flatMap(sale -> answer.doOnError(_ -> sale.cancel())
                        .doOnNext(_ -> remember(new SaleKey(sale.channel().id(), source, chunkset), sale)));
    }

    private void remember(SaleKey key, Sale sale) {
        recentSales.asMap().compute(key, (_, known) -> {
            Queue<Sale> sales = known == null ? new LinkedBlockingQueue<>(MAX_DISPUTES_PER_CHUNK) : known;
            boolean _ = sales.offer(sale);
            return sales;
        });
    }

    Mono<Void> receive(Address provider, @Nullable String payment) {
        return incomingChannels.receive(provider, payment);
    }

    /** Each sale can be disputed only once, so a payer cannot make the provider verify chunks for free. */
    Mono<Void> dispute(
            SlotRef source, int chunkset, @Nullable String payment, Function<BlobRecord, Mono<Boolean>> isIntact) {
        return incomingChannels
                .charge(source.provider(), payment, _ -> Amount.ZERO)
                .mapNotNull(free ->
                        recentSales.getIfPresent(new SaleKey(free.channel().id(), source, chunkset)))
                .mapNotNull(Queue::poll)
                .filterWhen(_ -> catalog.blob(source.blob()).flatMap(isIntact).map(intact -> !intact))
                .switchIfEmpty(Mono.error(() -> new ProviderException(
                        ProviderException.Reason.MISMATCH, "no wrong answer of this chunk was charged lately")))
                .doOnNext(Sale::cancel)
                .then();
    }
}
