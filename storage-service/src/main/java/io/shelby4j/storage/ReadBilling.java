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
 * Charges for each chunk touched, however few of its bytes are sent.
 *
 * <p>A provider does not check what it serves, so a disk that has rotted sells wrong answers. The payer will not pay for
 * those, and says so; the provider then checks the chunk, and takes the charge back if the payer is right. Otherwise one
 * bad chunk, read often enough, would use up the channel's credit.
 */
final class ReadBilling {
    private static final int MAX_DISPUTES_PER_CHUNK = 128;

    private final IncomingChannels incomingChannels;
    private final Catalog catalog;
    private final Cache<Item, Queue<Sale>> recent = Caffeine.newBuilder()
            .maximumWeight(200_000)
            .weigher((Item _, Queue<Sale> sales) -> 1 + sales.size())
            .expireAfterAccess(Duration.ofMinutes(1))
            .executor(Runnable::run)
            .build();

    private record Item(ChannelId channel, SlotRef source, int chunkset) {}

    ReadBilling(IncomingChannels incomingChannels, Catalog catalog) {
        this.incomingChannels = incomingChannels;
        this.catalog = catalog;
    }

    /** Starts the answer once it is charged for. An answer that fails costs nothing. */
    <T> Mono<T> sell(SlotRef source, int chunkset, @Nullable String payment, Mono<T> answer) {
        return incomingChannels
                .charge(source.provider(), payment, channel -> channel.terms().chunkPrice())
                .flatMap(sale -> answer.doOnError(_ -> sale.cancel())
                        .doOnNext(_ -> remember(new Item(sale.channel().id(), source, chunkset), sale)));
    }

    private void remember(Item item, Sale sale) {
        recent.asMap().compute(item, (_, known) -> {
            Queue<Sale> sales = known == null ? new LinkedBlockingQueue<>(MAX_DISPUTES_PER_CHUNK) : known;
            boolean _ = sales.offer(sale);
            return sales;
        });
    }

    Mono<Void> receive(Address provider, @Nullable String payment) {
        return incomingChannels.receive(provider, payment);
    }

    /** Each sale can be disputed once, so the check is never free work. */
    Mono<Void> dispute(
            SlotRef source, int chunkset, @Nullable String payment, Function<BlobRecord, Mono<Boolean>> isSound) {
        return incomingChannels
                .charge(source.provider(), payment, _ -> Amount.ZERO)
                .mapNotNull(
                        asker -> recent.getIfPresent(new Item(asker.channel().id(), source, chunkset)))
                .mapNotNull(Queue::poll)
                .filterWhen(_ -> catalog.blob(source.blob()).flatMap(isSound).map(sound -> !sound))
                .switchIfEmpty(Mono.error(() -> new ProviderException(
                        ProviderException.Reason.MISMATCH, "no wrong answer of this chunk was charged lately")))
                .doOnNext(Sale::cancel)
                .then();
    }
}
