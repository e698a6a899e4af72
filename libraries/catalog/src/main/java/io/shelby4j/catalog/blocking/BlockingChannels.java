package io.shelby4j.catalog.blocking;

import io.shelby4j.catalog.Channels;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.protocol.ChannelId;
import java.util.Optional;

/** The blocking view of {@link Channels}. */
public final class BlockingChannels {
    private final Channels channels;

    public BlockingChannels(Channels channels) {
        this.channels = channels;
    }

    public Optional<Channel> byId(ChannelId id) {
        return channels.byId(id).blockOptional();
    }
}
