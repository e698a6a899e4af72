package io.shelby4j.channels;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/** Opens and tops up the channels through which this operator pays, within the operator's spending limits. */
final class ChannelFunder {
    /** A deposit is normally at most a hundredth of the balance, so that a low balance still funds many payees. */
    private static final int MIN_DEPOSITS_PER_BALANCE = 100;

    private final Database database;
    private final BlockingContract contract;
    private final OperatorAccounts operator;
    private final Amount deposit;
    private final Amount dailyLimit;
    private final Clock clock;

    static final class DailyLimitException extends RuntimeException {
        private static final long serialVersionUID = 1;

        DailyLimitException(String message) {
            super(message);
        }
    }

    private record Reservation(long id, Amount amount) {}

    ChannelFunder(
            Database database,
            BlockingContract contract,
            OperatorAccounts operator,
            ChannelSettings settings,
            Clock clock) {
        this.database = database;
        this.contract = contract;
        this.operator = operator;
        this.deposit = ChannelSettings.amount(settings.deposit());
        this.dailyLimit = ChannelSettings.amount(settings.dailyLimit());
        this.clock = clock;
    }

    /** Returns a funded channel. It sends no transaction while more than half a deposit remains after {@code spent}. */
    Channel fund(Address payer, Address payee, PublicKey voucherKey, Amount spent) {
        BlockingAccount account = operator.account(payer);
        Channel open = contract.channel(payer, payee, voucherKey).orElse(null);
        if (open != null && open.deposit().beyond(spent.max(open.redeemed())).nanos() > deposit.nanos() / 2) {
            return open;
        }
        Reservation reservation = reserve(payer, payee, affordableDeposit(payer));
        try {
            Committed<Channel> changed = open == null
                    ? account.openChannel(payee, voucherKey, reservation.amount())
                    : account.topUpChannel(open.id(), open.deposit().plus(reservation.amount()));
            return changed.value();
        } catch (ContractAbort refused) {
            // Only a refusal proves that no money moved. After any other failure, the deposit still counts towards the
            // limit.
            database.jdbc()
                    .sql("delete from deposit where id = ?")
                    .param(reservation.id())
                    .update();
            if (refused.error() != ContractError.CHANNEL_EXISTS) {
                throw refused;
            }
            return contract.channel(payer, payee, voucherKey).orElseThrow(() -> refused);
        }
    }

    private Amount affordableDeposit(Address payer) {
        Amount balance = contract.balance(payer);
        if (balance.equals(Amount.ZERO)) {
            throw new ContractAbort(ContractError.INSUFFICIENT_FUNDS);
        }
        Amount window = contract.readTerms().creditWindow();
        return new Amount(balance.nanos() / MIN_DEPOSITS_PER_BALANCE)
                .max(window)
                .min(balance)
                .min(deposit);
    }

    /**
     * Records a deposit against the daily limit before it is sent. The limit applies to each payee separately, so a
     * payee that keeps closing its channel cannot use up what is meant for the others.
     */
    private Reservation reserve(Address payer, Address payee, Amount wanted) {
        Instant now = clock.instant();
        return database.jdbcTransaction(jdbc -> {
            Database.awaitTurn(jdbc, "deposit " + payer + payee);
            jdbc.sql("delete from deposit where payer = ? and payee = ? and made_at <= ?")
                    .params(payer.toBytes(), payee.toBytes(), now.minus(Duration.ofDays(1)))
                    .update();
            Amount used = new Amount(
                    jdbc.sql("select coalesce(sum(amount), 0)::bigint from deposit where payer = ? and payee = ?")
                            .params(payer.toBytes(), payee.toBytes())
                            .query(Long.class)
                            .single());
            Amount amount = wanted.min(dailyLimit.beyond(used));
            if (amount.equals(Amount.ZERO)) {
                throw new DailyLimitException(
                        "%s has gone into channels to %s within a day; raise shelby.channels.daily-limit to pay it more"
                                .formatted(used, payee.brief()));
            }
            long id = jdbc.sql("insert into deposit (payer, payee, amount, made_at) values (?, ?, ?, ?) returning id")
                    .params(payer.toBytes(), payee.toBytes(), amount.nanos(), now)
                    .query(Long.class)
                    .single();
            return new Reservation(id, amount);
        });
    }
}
