package io.shelby4j.channels;

import io.shelby4j.catalog.blocking.BlockingChannels;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.payments.ChannelServiceClient.Report;
import io.shelby4j.payments.ChannelServiceClient.Stored;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Stores the vouchers and charges of the channels that pay this operator. The table {@code incoming} has the highest
 * voucher of each channel. The table {@code tab} has what each process that sells reads has charged to it.
 */
final class VoucherStore {
    private final JdbcClient jdbc;
    private final OperatorAccounts operator;
    private final BlockingChannels channels;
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

    VoucherStore(JdbcClient jdbc, OperatorAccounts operator, BlockingChannels channels, Deployment deployment) {
        this.jdbc = jdbc;
        this.operator = operator;
        this.channels = channels;
        this.deployment = deployment;
    }

    /**
     * Stores a report durably, and returns the highest voucher and what other processes have charged. A voucher never
     * replaces a higher one.
     */
    Stored save(ChannelId id, Report report) {
        if (report.voucher() != null || report.charged().isAbove(Amount.ZERO)) {
            Address payee = validate(id, report.voucher()).payee();
            // This is one statement, so that a crash cannot store the charges without the voucher that paid for them.
            jdbc.sql("""
                    with stored as (
                        insert into incoming (channel, payee, total, voucher) values (:channel, :payee, :total, :voucher)
                        on conflict (channel) do update set total = :total, voucher = :voucher where incoming.total < :total)
                    insert into tab (channel, id, charged) values (:channel, :reporter, :charged)
                    on conflict (channel, id) do update set charged = :charged
                    """)
                    .param("channel", id.value())
                    .param("payee", payee.toBytes())
                    .param(
                            "total",
                            report.voucher() == null
                                    ? 0L
                                    : report.voucher().total().nanos())
                    .param("voucher", Objects.toString(report.voucher(), null))
                    .param("reporter", report.balanceId())
                    .param("charged", report.charged().nanos())
                    .update();
        }
        return jdbc.sql("""
                select voucher,
                    (select coalesce(sum(charged), 0) from tab where channel = :channel and id <> :reporter)::bigint as charged
                from incoming where channel = :channel
                """)
                .param("channel", id.value())
                .param("reporter", report.balanceId())
                .query((row, _) -> new Stored(new Amount(row.getLong("charged")), voucher(row)))
                .optional()
                .orElse(new Stored(Amount.ZERO, null));
    }

    /** Rejects a voucher that could not be redeemed, because storing it would overwrite one that can. */
    private Channel validate(ChannelId id, @Nullable SignedVoucher voucher) {
        Channel channel = channels.byId(id).orElseThrow(() -> new NoSuchElementException("there is no channel " + id));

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
        return jdbc
                .sql("""
                select channel, payee, voucher, (select sum(charged) from tab where tab.channel = incoming.channel)::bigint as charged
                from incoming order by channel
                """)
                .query((row, _) -> new Incoming(
                        new ChannelId(row.getLong("channel")),
                        Address.of(row.getBytes("payee")),
                        new Amount(row.getLong("charged")),
                        voucher(row)))
                .list()
                .stream()
                .filter(incoming -> operator.addresses().contains(incoming.payee()))
                .toList();
    }

    Optional<SignedVoucher> highest(ChannelId id) {
        return jdbc.sql("select voucher from incoming where channel = ? and voucher is not null")
                .param(id.value())
                .query((row, _) -> SignedVoucher.parse(row.getString("voucher")))
                .optional();
    }

    void delete(ChannelId id) {
        jdbc.sql("delete from incoming where channel = ?").param(id.value()).update();
    }

    private static @Nullable SignedVoucher voucher(ResultSet row) throws SQLException {
        String text = row.getString("voucher");
        return text == null ? null : SignedVoucher.parse(text);
    }
}
