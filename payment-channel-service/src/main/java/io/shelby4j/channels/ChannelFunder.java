package io.shelby4j.channels;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import reactor.core.publisher.Mono;

/** Opens and tops up the channels that this operator pays through, within its limits. Its methods block. */
final class ChannelFunder {
    /** When money is short, each of many payees must still get some. */
    private static final int LEAST_DEPOSITS_PER_BALANCE = 100;

    private final Database database;
    private final ShelbyContract contract;
    private final OperatorAccounts operator;
    private final Amount deposit;
    private final Amount dailyLimit;
    private final Clock clock;

    static final class LimitReached extends RuntimeException {
        private static final long serialVersionUID = 1;

        LimitReached(String message) {
            super(message);
        }
    }

    private record Allowance(long id, Amount amount) {}

    ChannelFunder(
            Database database,
            ShelbyContract contract,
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

    /** Sends nothing while more than half a deposit is left beyond {@code spent}. */
    Channel fund(Address payer, Address payee, PublicKey voucherKey, Amount spent) {
        ShelbyAccount account = operator.account(payer);
        Mono<Channel> current = contract.channel(payer, payee, voucherKey);
        Channel open = current.block();
        if (open != null && open.deposit().beyond(spent.max(open.redeemed())).nanos() > deposit.nanos() / 2) {
            return open;
        }
        Allowance allowance = allow(payer, payee, affordable(payer));
        Mono<Committed<Channel>> change = open == null
                ? account.openChannel(payee, voucherKey, allowance.amount())
                : account.topUpChannel(open.id(), open.deposit().plus(allowance.amount()));
        try {
            return requireNonNull(change.block()).value();
        } catch (ContractAbort refused) {
            // After any other failure the money may have moved, so it still counts.
            database.sql().update("delete from deposit where id = $1", allowance.id());
            return current.filter(_ -> refused.error() == ContractError.CHANNEL_EXISTS)
                    .blockOptional()
                    .orElseThrow(() -> refused);
        }
    }

    private Amount affordable(Address payer) {
        Amount balance = requireNonNull(contract.balance(payer).block());
        if (balance.equals(Amount.ZERO)) {
            throw new ContractAbort(ContractError.INSUFFICIENT_FUNDS);
        }
        Amount window = requireNonNull(contract.readTerms().block()).creditWindow();
        return new Amount(balance.nanos() / LEAST_DEPOSITS_PER_BALANCE)
                .max(window)
                .min(balance)
                .min(deposit);
    }

    /** The limit is for each payee, so that one who keeps closing its channel cannot use up the others' share. */
    private Allowance allow(Address payer, Address payee, Amount wanted) {
        Instant now = clock.instant();
        return database.transaction(sql -> {
            sql.any("select pg_advisory_xact_lock(hashtext($1))::text", "deposit " + payer + payee);
            sql.update(
                    "delete from deposit where payer = $1 and payee = $2 and made_at <= $3",
                    payer.toBytes(),
                    payee.toBytes(),
                    now.minus(Duration.ofDays(1)));
            Amount used = sql.first(
                            "select coalesce(sum(amount), 0)::bigint as used from deposit where payer = $1 and payee = $2",
                            row -> new Amount(row.number("used")),
                            payer.toBytes(),
                            payee.toBytes())
                    .orElseThrow();
            Amount amount = wanted.min(dailyLimit.beyond(used));
            if (amount.equals(Amount.ZERO)) {
                throw new LimitReached(
                        "%s has gone into channels to %s within a day; raise shelby.channels.daily-limit to pay it more"
                                .formatted(used, payee.brief()));
            }
            return sql.first(
                            "insert into deposit (payer, payee, amount, made_at) values ($1, $2, $3, $4) returning id",
                            row -> new Allowance(row.number("id"), amount),
                            payer.toBytes(),
                            payee.toBytes(),
                            amount.nanos(),
                            now)
                    .orElseThrow();
        });
    }
}
