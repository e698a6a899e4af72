package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import java.time.Instant;
import java.util.Optional;

/** One-way payment channels: escrows that are paid out by cumulative vouchers. */
@MoveModule
public interface PaymentChannels {
    /**
     * A channel that is not yet closed.
     *
     * @param deposit the total deposited, which is the most that a voucher may state
     * @param closesAt when the payer's notice runs out, if it has given one
     */
    record Channel(
            ChannelId id,
            Address payer,
            Address payee,
            Bytes voucherKey,
            Amount deposit,
            Amount redeemed,
            ReadTerms.Terms terms,
            Optional<Instant> closesAt) {}

    record OpenChannel(Address payee, Bytes voucherKey, long deposit) implements Call {}

    record TopUp(long id, long deposit) implements Call {}

    record Redeem(long id, long total, Bytes signature) implements Call {}

    record RequestClose(long id) implements Call {}

    record CloseChannel(long id) implements Call {}

    record GetChannel(long id) implements View<Optional<Channel>> {}

    record FindChannel(Address payer, Address payee, Bytes voucherKey) implements View<Optional<Channel>> {}

    record ChannelChangedEvent(Channel channel) implements Event {}

    record ChannelClosedEvent(ChannelId id, Amount refund) implements Event {}
}
