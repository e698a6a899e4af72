package io.shelby4j.payments;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import java.time.Clock;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import reactor.core.publisher.Mono;

/** The channels through which an account pays providers. */
public final class OutgoingChannels {
    private final Address account;
    private final Supplier<AccountKey> lane;
    private final Deployment deployment;
    private final Finder channels;
    private final ChannelServiceClient service;
    private final Clock clock;
    private final Map<Address, OutgoingChannel> channelsByProvider = new ConcurrentHashMap<>();
    private final SpendingLimit spending = SpendingLimit.none();
    private volatile AccountKey voucherKey;

    /** Finds the open channel with these ends and this key, if there is one. */
    public interface Finder {
        Mono<Channel> open(Address payer, Address payee, PublicKey voucherKey);
    }

    /** @param lane gives the key that signs vouchers, which no other process may be using */
    public OutgoingChannels(
            Address account,
            Supplier<AccountKey> lane,
            Deployment deployment,
            Finder channels,
            ChannelServiceClient service,
            Clock clock) {
        this.account = account;
        this.lane = lane;
        this.deployment = deployment;
        this.channels = channels;
        this.service = service;
        this.clock = clock;
        this.voucherKey = lane.get();
    }

    public OutgoingChannel to(Address provider) {
        return channelsByProvider.computeIfAbsent(
                provider, _ -> new OutgoingChannel(new Ends(provider, voucherKey), clock));
    }

    /** All that has been bought since this purse was made. */
    public Amount spent() {
        return spending.spent();
    }

    /** What is owed in each channel, as far as this purse knows. */
    public Map<ChannelId, Amount> totals() {
        return channelsByProvider.values().stream()
                .flatMap(outgoingChannel -> outgoingChannel.payer().stream())
                .collect(Collectors.toMap(payer -> payer.channel().id(), Payer::total));
    }

    /** If another replica has taken this one's lane meanwhile, its channels go with it. */
    public void refreshVoucherKey() {
        AccountKey held = lane.get();
        if (!held.address().equals(voucherKey.address())) {
            voucherKey = held;
            channelsByProvider.clear();
        }
    }

    /** How one pocket comes by its channel. */
    final class Ends {
        private final Address provider;
        private final AccountKey key;

        private Ends(Address provider, AccountKey key) {
            this.provider = provider;
            this.key = key;
        }

        Address provider() {
            return provider;
        }

        Mono<Channel> find() {
            return channels.open(account, provider, key.publicKey());
        }

        Mono<Channel> fund(Amount spent) {
            return service.fund(account, provider, key.publicKey(), spent);
        }

        /** The payment channel service limits what goes into the deposits. */
        Payer payer(Channel channel) {
            return new Payer(deployment, channel, key, spending);
        }
    }
}
