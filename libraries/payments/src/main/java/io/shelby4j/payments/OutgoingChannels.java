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
    private final Supplier<AccountKey> voucherKeys;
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

    /** @param voucherKeys supplies the key that signs vouchers, which no other process may be using */
    public OutgoingChannels(
            Address account,
            Supplier<AccountKey> voucherKeys,
            Deployment deployment,
            Finder channels,
            ChannelServiceClient service,
            Clock clock) {
        this.account = account;
        this.voucherKeys = voucherKeys;
        this.deployment = deployment;
        this.channels = channels;
        this.service = service;
        this.clock = clock;
        this.voucherKey = voucherKeys.get();
    }

    public OutgoingChannel to(Address provider) {
        return channelsByProvider.computeIfAbsent(
                provider, _ -> new OutgoingChannel(new Source(provider, voucherKey), clock));
    }

    /** Returns the cost of everything that has been bought through this object. */
    public Amount spent() {
        return spending.spent();
    }

    /** Returns the total that is owed in each channel, as far as this process knows. */
    public Map<ChannelId, Amount> totals() {
        return channelsByProvider.values().stream()
                .flatMap(channel -> channel.payer().stream())
                .collect(Collectors.toMap(payer -> payer.channel().id(), Payer::total));
    }

    /**
     * Asks for the voucher key again. If it has changed, another replica has taken over the old key and its channels,
     * so this object forgets them.
     */
    public void refreshVoucherKey() {
        AccountKey current = voucherKeys.get();
        if (!current.address().equals(voucherKey.address())) {
            voucherKey = current;
            channelsByProvider.clear();
        }
    }

    /** Finds and funds the channel to one provider for one voucher key. */
    final class Source {
        private final Address provider;
        private final AccountKey key;

        private Source(Address provider, AccountKey key) {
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

        /** The payer needs no spending limit, because the payment channel service limits the deposits. */
        Payer payer(Channel channel) {
            return new Payer(deployment, channel, key, spending);
        }
    }
}
