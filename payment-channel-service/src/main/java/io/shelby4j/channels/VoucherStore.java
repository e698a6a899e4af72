package io.shelby4j.channels;

import io.shelby4j.catalog.Channels;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.host.Columns;
import io.shelby4j.host.Database;
import io.shelby4j.payments.ChannelServiceClient.Kept;
import io.shelby4j.payments.ChannelServiceClient.Report;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The vouchers and charges of the channels that pay this operator. Its methods block. */
final class VoucherStore {
    private final Database database;
    private final OperatorAccounts operator;
    private final Channels channels;
    private final Deployment deployment;

    record Incoming(
            ChannelId channel,
            Address payee,
            Amount charged,
            @Nullable SignedVoucher voucher) {
        Amount paid() {
            return voucher == null ? Amount.ZERO : voucher.total();
        }
    }

    VoucherStore(Database database, OperatorAccounts operator, Channels channels, Deployment deployment) {
        this.database = database;
        this.operator = operator;
        this.channels = channels;
        this.deployment = deployment;
    }

    /** Returns once the report is durable. A voucher never replaces a higher one. */
    Kept keep(ChannelId id, Report report) {
        if (report.voucher() != null || report.charged().isAbove(Amount.ZERO)) {
            Address payee = check(id, report.voucher()).payee();
            // One statement, so that a crash cannot keep the charges without the voucher that paid for them.
            database.sql()
                    .update(
                            """
                    with kept as (
                        insert into incoming (channel, payee, total, voucher) values ($1, $2, $3, $4)
                        on conflict (channel) do update set total = $3, voucher = $4 where incoming.total < $3)
                    insert into tab (channel, id, charged) values ($1, $5, $6)
                    on conflict (channel, id) do update set charged = $6
                    """,
                            id.value(),
                            payee.toBytes(),
                            report.voucher() == null
                                    ? 0L
                                    : report.voucher().total().nanos(),
                            Objects.toString(report.voucher(), null),
                            report.tab(),
                            report.charged().nanos());
        }
        return database.sql()
                .first("""
                select voucher, (select coalesce(sum(charged), 0) from tab where channel = $1 and id <> $2)::bigint as charged
                from incoming where channel = $1
                """, row -> new Kept(new Amount(row.number("charged")), voucher(row)), id.value(), report.tab())
                .orElse(new Kept(Amount.ZERO, null));
    }

    /** One that could not be redeemed must not take the place of one that can. */
    private Channel check(ChannelId id, @Nullable SignedVoucher voucher) {
        Channel channel = channels.byId(id)
                .blockOptional()
                .orElseThrow(() -> new NoSuchElementException("there is no channel " + id));
        operator.account(channel.payee());
        if (voucher != null && !voucher.isGenuine(deployment, channel)) {
            throw new IllegalArgumentException("the voucher was not signed for channel " + id + " by its key");
        }
        if (voucher != null && voucher.total().isAbove(channel.deposit())) {
            throw new IllegalArgumentException("the voucher is above the deposit of channel " + id);
        }
        return channel;
    }

    List<Incoming> all() {
        return database
                .sql()
                .list(
                        """
                select channel, payee, voucher, (select sum(charged) from tab where tab.channel = incoming.channel)::bigint as charged
                from incoming order by channel
                """,
                        row -> new Incoming(
                                new ChannelId(row.number("channel")),
                                Address.of(row.bytes("payee")),
                                new Amount(row.number("charged")),
                                voucher(row)))
                .stream()
                .filter(incoming -> operator.addresses().contains(incoming.payee()))
                .toList();
    }

    Optional<SignedVoucher> best(ChannelId id) {
        return database.sql()
                .first(
                        "select voucher from incoming where channel = $1 and voucher is not null",
                        row -> SignedVoucher.parse(row.text("voucher")),
                        id.value());
    }

    void forget(ChannelId id) {
        database.sql().update("delete from incoming where channel = $1", id.value());
    }

    private static @Nullable SignedVoucher voucher(Columns row) {
        String text = row.orNull("voucher", String.class);
        return text == null ? null : SignedVoucher.parse(text);
    }
}
