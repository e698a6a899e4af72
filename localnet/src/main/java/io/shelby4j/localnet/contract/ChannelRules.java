package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.CHANNEL_CLOSING;
import static io.shelby4j.chain.ContractError.CHANNEL_EXISTS;
import static io.shelby4j.chain.ContractError.CHANNEL_NOT_FOUND;
import static io.shelby4j.chain.ContractError.INSUFFICIENT_FUNDS;
import static io.shelby4j.chain.ContractError.INVALID_CHANNEL;
import static io.shelby4j.chain.ContractError.INVALID_VOUCHER;
import static io.shelby4j.chain.ContractError.NOTICE_NOT_OVER;
import static io.shelby4j.chain.ContractError.NOT_PAYEE;
import static io.shelby4j.chain.ContractError.NOT_PAYER;
import static io.shelby4j.chain.ContractError.STALE_VOUCHER;
import static io.shelby4j.chain.ContractError.VOUCHER_ABOVE_DEPOSIT;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.contract.PaymentChannels.ChannelChangedEvent;
import io.shelby4j.chain.contract.PaymentChannels.ChannelClosedEvent;
import io.shelby4j.chain.contract.PaymentChannels.CloseChannel;
import io.shelby4j.chain.contract.PaymentChannels.FindChannel;
import io.shelby4j.chain.contract.PaymentChannels.GetChannel;
import io.shelby4j.chain.contract.PaymentChannels.OpenChannel;
import io.shelby4j.chain.contract.PaymentChannels.Redeem;
import io.shelby4j.chain.contract.PaymentChannels.RequestClose;
import io.shelby4j.chain.contract.PaymentChannels.TopUp;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.localnet.contract.TreasuryRules.Book;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Voucher;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Optional;

/** Mirrors {@code payment_channels.move}. */
final class ChannelRules {
    private static final int KEY_BYTES = 32;
    private static final Cell<Long> NEXT_ID = new Cell<>("next_channel", Long.class, 0L);
    private static final Table<Long, Channel> BY_ID = new Table<>("channels", Long.class, Channel.class);
    private static final Table<Ends, Long> OPEN = new Table<>("open_channels", Ends.class, Long.class);

    private record Ends(Address payer, Address payee, Bytes voucherKey) {}

    private ChannelRules() {}

    static void publish(Functions functions) {
        functions.entry(OpenChannel.class, ChannelRules::open);
        functions.entry(TopUp.class, ChannelRules::topUp);
        functions.entry(Redeem.class, ChannelRules::redeem);
        functions.entry(RequestClose.class, ChannelRules::requestClose);
        functions.entry(CloseChannel.class, ChannelRules::close);
        functions.view(GetChannel.class, (run, view) -> BY_ID.find(run, view.id()));
        functions.view(
                FindChannel.class,
                (run, view) -> OPEN.find(run, new Ends(view.payer(), view.payee(), view.voucherKey()))
                        .map(id -> BY_ID.get(run, id)));
    }

    private static void open(Execution run, OpenChannel call) {
        require(run, call.voucherKey().length() == KEY_BYTES && call.deposit() != 0, INVALID_CHANNEL);
        Ends ends = new Ends(run.sender(), call.payee(), call.voucherKey());
        require(run, OPEN.find(run, ends).isEmpty(), CHANNEL_EXISTS);
        Amount deposit = toAmount(run, call.deposit());
        TreasuryRules.collect(run, Book.ESCROWED, deposit);
        long id = NEXT_ID.get(run);
        NEXT_ID.set(run, id + 1);
        OPEN.put(run, ends, id);
        store(
                run,
                new Channel(
                        new ChannelId(id),
                        run.sender(),
                        call.payee(),
                        call.voucherKey(),
                        deposit,
                        Amount.ZERO,
                        ReadTermsRules.terms(run),
                        Optional.empty()));
    }

    private static void topUp(Execution run, TopUp call) {
        Channel channel = asPayer(run, call.id());
        require(run, channel.closesAt().isEmpty(), CHANNEL_CLOSING);
        Amount deposit = toAmount(run, call.deposit()).max(channel.deposit());
        TreasuryRules.collect(run, Book.ESCROWED, deposit.minus(channel.deposit()));
        store(run, with(channel, deposit, channel.redeemed(), channel.closesAt()));
    }

    private static void redeem(Execution run, Redeem call) {
        Channel channel = get(run, call.id());
        require(run, run.sender().equals(channel.payee()), NOT_PAYEE);
        PublicKey key = PublicKey.of(channel.voucherKey().toArray());
        require(run, key.verifies(voucher(run, call), call.signature().toArray()), INVALID_VOUCHER);
        require(run, Long.compareUnsigned(call.total(), channel.redeemed().nanos()) > 0, STALE_VOUCHER);
        require(run, ConfigRules.within(call.total(), 0, channel.deposit().nanos()), VOUCHER_ABOVE_DEPOSIT);
        Amount total = new Amount(call.total());
        TreasuryRules.pay(run, Book.ESCROWED, channel.payee(), total.minus(channel.redeemed()));
        store(run, with(channel, channel.deposit(), total, channel.closesAt()));
    }

    private static void requestClose(Execution run, RequestClose call) {
        Channel channel = asPayer(run, call.id());
        unlist(run, channel);
        Instant closesAt =
                channel.closesAt().orElse(run.now().plus(channel.terms().closeNotice()));
        store(run, with(channel, channel.deposit(), channel.redeemed(), Optional.of(closesAt)));
    }

    private static void close(Execution run, CloseChannel call) {
        Channel channel = get(run, call.id());
        if (!run.sender().equals(channel.payee())) {
            require(run, run.sender().equals(channel.payer()), NOT_PAYER);
            require(
                    run,
                    channel.closesAt().filter(end -> !run.now().isBefore(end)).isPresent(),
                    NOTICE_NOT_OVER);
        }
        unlist(run, channel);
        BY_ID.remove(run, call.id());
        Amount refund = channel.deposit().minus(channel.redeemed());
        TreasuryRules.pay(run, Book.ESCROWED, channel.payer(), refund);
        run.emit(new ChannelClosedEvent(channel.id(), refund));
    }

    private static Channel get(Execution run, long id) {
        return BY_ID.find(run, id).orElseThrow(() -> Abort.of(run, CHANNEL_NOT_FOUND));
    }

    private static Channel asPayer(Execution run, long id) {
        Channel channel = get(run, id);
        require(run, run.sender().equals(channel.payer()), NOT_PAYER);
        return channel;
    }

    private static void store(Execution run, Channel channel) {
        BY_ID.put(run, channel.id().value(), channel);
        run.emit(new ChannelChangedEvent(channel));
    }

    /**
     * Removes a channel from the index of open ones. A closing channel was removed already, and another may have
     * replaced it.
     */
    private static void unlist(Execution run, Channel channel) {
        if (channel.closesAt().isEmpty()) {
            OPEN.remove(run, new Ends(channel.payer(), channel.payee(), channel.voucherKey()));
        }
    }

    /** Rejects a u64 that is negative as a long, since no account can hold that much. */
    private static Amount toAmount(Execution run, long nanos) {
        require(run, nanos >= 0, INSUFFICIENT_FUNDS);
        return new Amount(nanos);
    }

    /**
     * Builds the signed message. The total is written separately, because it may be a u64 that is too large for an
     * {@link Amount}.
     */
    private static byte[] voucher(Execution run, Redeem call) {
        byte[] message = new Voucher(run.deployment(), new ChannelId(call.id()), Amount.ZERO).message();
        ByteBuffer.wrap(message).order(ByteOrder.LITTLE_ENDIAN).putLong(message.length - Long.BYTES, call.total());
        return message;
    }

    private static Channel with(Channel was, Amount deposit, Amount redeemed, Optional<Instant> closesAt) {
        return new Channel(
                was.id(), was.payer(), was.payee(), was.voucherKey(), deposit, redeemed, was.terms(), closesAt);
    }
}
