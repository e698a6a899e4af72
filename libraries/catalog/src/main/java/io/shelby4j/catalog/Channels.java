package io.shelby4j.catalog;

import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import java.time.Duration;
import java.util.Map;
import reactor.core.publisher.Mono;

/**
 * Looks up payment channels on the chain, and falls back to the catalog when the chain does not answer, so that reads
 * continue while either is down. A result is empty only if the chain itself says that there is no such channel.
 */
public final class Channels {
    private static final Duration CHAIN_TIMEOUT = Duration.ofSeconds(1);

    private final ShelbyContract contract;
    private final Catalog catalog;

    public Channels(ShelbyContract contract, Catalog catalog) {
        this.contract = contract;
        this.catalog = catalog;
    }

    public Mono<Channel> byId(ChannelId id) {
        return withFallback(contract.channel(id), catalog.channel(id));
    }

    /** Returns the channel with this payer, payee and voucher key that is not closing. */
    public Mono<Channel> open(Address payer, Address payee, PublicKey voucherKey) {
        Bytes key = Bytes.of(voucherKey.toBytes());
        return withFallback(
                contract.channel(payer, payee, voucherKey),
                catalog.channelsFrom(payer)
                        .filter(channel -> channel.payee().equals(payee)
                                && channel.voucherKey().equals(key)
                                && channel.closesAt().isEmpty())
                        .next());
    }

    /**
     * Returns what each payee has earned through all its channels, including closed ones.
     *
     * @param owed the voucher totals of some open channels, which may exceed what has been redeemed
     */
    public Mono<Map<Address, Amount>> earnings(Map<ChannelId, Amount> owed) {
        return catalog.query(
                        """
                        select payee, sum(greatest(redeemed, total))::bigint as earned from catalog.channel
                        left join unnest($1::bigint[], $2::bigint[]) as owed (channel_id, total) on channel_id = id and not closed
                        group by payee
                        """,
                        row -> Map.entry(Catalog.address(row, "payee"), new Amount(Catalog.number(row, "earned"))),
                        owed.keySet().stream().map(ChannelId::value).toArray(Long[]::new),
                        owed.values().stream().map(Amount::nanos).toArray(Long[]::new))
                .collectMap(Map.Entry::getKey, Map.Entry::getValue);
    }

    /** If the chain is slow and the catalog has no answer, this asks the chain again, without the timeout. */
    private static Mono<Channel> withFallback(Mono<Channel> onChain, Mono<Channel> inCatalog) {
        return onChain.timeout(CHAIN_TIMEOUT)
                .onErrorResume(_ -> inCatalog.onErrorComplete().switchIfEmpty(onChain));
    }
}
