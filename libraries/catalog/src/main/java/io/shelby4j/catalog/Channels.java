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
 * Finds payment channels on the chain, or in the catalog while the chain does not answer, so that reads go on without
 * either. Only the chain's word that there is none gives an empty result.
 */
public final class Channels {
    private static final Duration CHAIN_LIMIT = Duration.ofSeconds(1);

    private final ShelbyContract contract;
    private final Catalog catalog;

    public Channels(ShelbyContract contract, Catalog catalog) {
        this.contract = contract;
        this.catalog = catalog;
    }

    public Mono<Channel> byId(ChannelId id) {
        return orElse(contract.channel(id), catalog.channel(id));
    }

    /** The one with these ends and this key that is not closing. */
    public Mono<Channel> open(Address payer, Address payee, PublicKey voucherKey) {
        Bytes key = Bytes.of(voucherKey.toBytes());
        return orElse(
                contract.channel(payer, payee, voucherKey),
                catalog.channelsFrom(payer)
                        .filter(channel -> channel.payee().equals(payee)
                                && channel.voucherKey().equals(key)
                                && channel.closesAt().isEmpty())
                        .next());
    }

    /**
     * What each payee has had through all its channels, closed ones included.
     *
     * @param owed the totals of some open channels, which may be above what is redeemed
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

    /** If the catalog cannot help, a slow chain is still worth waiting for. */
    private static Mono<Channel> orElse(Mono<Channel> onChain, Mono<Channel> inCatalog) {
        return onChain.timeout(CHAIN_LIMIT)
                .onErrorResume(_ -> inCatalog.onErrorComplete().switchIfEmpty(onChain));
    }
}
