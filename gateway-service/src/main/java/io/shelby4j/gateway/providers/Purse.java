package io.shelby4j.gateway.providers;

import io.shelby4j.catalog.Channels;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.sdk.payment.ChannelServiceClient;
import io.shelby4j.sdk.payment.Payer;
import io.shelby4j.sdk.payment.SpendingLimit;
import java.time.Clock;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import reactor.core.publisher.Mono;

/** The channels through which this replica pays providers. */
public final class Purse {
    private final Address account;
    private final Lane lane;
    private final Deployment deployment;
    private final Channels channels;
    private final ChannelServiceClient service;
    private final Clock clock;
    private final Map<Address, Pocket> pockets = new ConcurrentHashMap<>();
    private volatile AccountKey voucherKey;

    public Purse(
            Address account,
            Lane lane,
            Deployment deployment,
            Channels channels,
            ChannelServiceClient service,
            Clock clock) {
        this.account = account;
        this.lane = lane;
        this.deployment = deployment;
        this.channels = channels;
        this.service = service;
        this.clock = clock;
        this.voucherKey = lane.hold();
    }

    Pocket pocket(Address provider) {
        return pockets.computeIfAbsent(provider, _ -> new Pocket(new Ends(provider, voucherKey), clock));
    }

    /** If another replica has taken this one's lane meanwhile, its channels go with it. */
    void holdLane() {
        AccountKey held = lane.hold();
        if (!held.address().equals(voucherKey.address())) {
            voucherKey = held;
            pockets.clear();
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
            return new Payer(deployment, channel, key, SpendingLimit.none());
        }
    }
}
