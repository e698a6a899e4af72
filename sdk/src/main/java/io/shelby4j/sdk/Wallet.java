package io.shelby4j.sdk;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.payments.CannotPay;
import io.shelby4j.payments.Payer;
import io.shelby4j.payments.PaymentRefused;
import io.shelby4j.payments.RefusalReason;
import io.shelby4j.payments.SpendingLimit;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An account's payment channels to gateways. Reads open and top up channels as needed, so most programs do not use this
 * class.
 */
public final class Wallet {
    /** Unless told otherwise, a gateway may ask this many times what a provider is paid. */
    private static final int MAX_MARKUP = 10;

    private static final Duration SETTLE_LIMIT = Duration.ofSeconds(5);

    private final BlockingContract contract;
    private final BlockingAccount account;
    private final AccountKey key;
    private final Gateways gateways;
    private final SpendingLimit limit;
    private final Policy policy;
    private final Map<Gateway, Prices> prices = new ConcurrentHashMap<>();
    private final Map<Gateway, Payer> payers = new ConcurrentHashMap<>();

    record Policy(Amount deposit, @Nullable Amount maxChunkPrice, Consumer<Channel> onDeposit) {}

    /** An answer whose purchase is still to be accepted or rejected. */
    record PaidAnswer<T>(T answer, Payer payer, Payer.Purchase purchase) {}

    Wallet(
            BlockingContract contract,
            BlockingAccount account,
            AccountKey key,
            Gateways gateways,
            SpendingLimit limit,
            Policy policy) {
        this.contract = contract;
        this.account = account;
        this.key = key;
        this.gateways = gateways;
        this.limit = limit;
        this.policy = policy;
    }

    /** Returns the open channel to the first gateway that answers. */
    public Optional<Channel> channel() {
        return find(payee());
    }

    /** Adds to the deposit of the {@link #channel}, or opens it. */
    public Channel deposit(Amount amount) {
        return deposit(payee(), amount);
    }

    /**
     * Asks to close a channel. The gateway then redeems what it is owed, and the rest of the deposit is refunded. If
     * the gateway never does, call this again after the notice period.
     *
     * @return the channel while it is still closing
     */
    public Optional<Channel> close(ChannelId id) {
        settle();
        payers.values().removeIf(payer -> payer.channel().id().equals(id));
        Optional<Instant> noticeEnds = contract.channel(id)
                .orElseThrow(() -> new ContractAbort(ContractError.CHANNEL_NOT_FOUND))
                .closesAt();
        if (noticeEnds.isEmpty()) {
            account.requestClose(id);
        } else if (!noticeEnds.get().isAfter(contract.now())) {
            account.closeChannel(id);
        }
        return contract.channel(id);
    }

    /** Returns a gateway's prices, or fails if they are above the allowed maximum. */
    Prices prices(Gateway gateway) throws IOException {
        Prices known = prices.get(gateway);
        if (known != null) {
            return known;
        }
        Prices asked = Prices.at(gateway, contract.deployment());
        Amount most = policy.maxChunkPrice() != null
                ? policy.maxChunkPrice()
                : new Amount(MAX_MARKUP * contract.readTerms().chunkPrice().nanos());
        if (asked.chunkPrice().isAbove(most)) {
            throw new GatewayFailure("it asks " + asked.chunkPrice() + " a chunk, and the most allowed is " + most);
        }
        prices.put(gateway, asked);
        return asked;
    }

    <T> PaidAnswer<T> buy(Gateway gateway, Amount price, PaidRequests.Request<T> call) throws IOException {
        if (price.isAbove(limit.left())) { // Check first, so that no channel is opened or topped up in vain.
            throw new ShelbyException(
                    ShelbyException.Kind.OVER_LIMIT,
                    "this costs " + price + ", and only " + limit.left() + " is left of the spending limit");
        }
        Payer payer = payer(gateway, price);
        try {
            try {
                return attempt(payer, price, call);
            } catch (CannotPay e) {
                if (e.reason() != CannotPay.Reason.DEPOSIT) {
                    throw e;
                }
                topUp(payer, price);
                return attempt(payer, price, call);
            }
        } catch (CannotPay e) {
            if (e.reason() == CannotPay.Reason.LIMIT) {
                throw Budget.overLimit(e);
            }
            prices.remove(gateway); // The prices may have changed.
            throw new GatewayFailure(String.valueOf(e.getMessage()), e.reason() == CannotPay.Reason.DEPOSIT);
        } catch (PaymentRefused e) {
            boolean gone = Set.of(RefusalReason.UNKNOWN_CHANNEL, RefusalReason.CHANNEL_CLOSING)
                    .contains(e.demand().reason());
            if (gone) {
                payers.values().removeIf(payer::equals);
            }
            throw new GatewayFailure(String.valueOf(e.getMessage()), gone);
        }
    }

    /**
     * Sends each gateway a voucher for what it is still owed. A gateway that cannot be reached is paid by the account's
     * next client.
     */
    void settle() {
        payers.forEach((gateway, payer) -> {
            if (!gateway.isDishonest()) {
                PaidRequests.trySettle(payer, SETTLE_LIMIT, headers -> gateway.post("/v1/vouchers", headers, Map.of()));
            }
        });
    }

    private static <T> PaidAnswer<T> attempt(Payer payer, Amount price, PaidRequests.Request<T> call)
            throws IOException {
        Payer.Purchase purchase = payer.begin(price);
        try {
            return new PaidAnswer<>(PaidRequests.send(purchase, call), payer, purchase);
        } catch (IOException | RuntimeException e) {
            if (e instanceof GatewayFailure) {
                purchase.reject();
            }
            purchase.close();
            throw e;
        }
    }

    /** Returns the payer for a gateway. Replicas of one gateway have the same payee, and so share a channel. */
    private synchronized Payer payer(Gateway gateway, Amount price) throws IOException {
        Address payee = prices(gateway).payee();
        Payer payer = payers.values().stream()
                .filter(known -> known.channel().payee().equals(payee))
                .findAny()
                .orElseGet(() -> new Payer(
                        contract.deployment(),
                        find(payee).orElseGet(() -> open(payee, depositFor(price))),
                        key,
                        limit));
        payers.put(gateway, payer);
        return payer;
    }

    /**
     * Tops the channel up only if the chain and the payer's own accounting show the need, so that a gateway cannot make
     * the client lock up money.
     */
    private synchronized void topUp(Payer payer, Amount price) {
        Channel channel = payer.channel();
        contract.channel(channel.id()).ifPresent(payer::update);
        if (price.plus(channel.terms().creditWindow()).isAbove(payer.remaining())) {
            payer.update(deposit(channel.payee(), depositFor(price)));
        }
    }

    private Amount depositFor(Amount price) {
        Amount half = new Amount(contract.balance(account.address()).nanos() / 2);
        return policy.deposit().min(half).max(price).max(new Amount(1));
    }

    private Channel deposit(Address payee, Amount amount) {
        return find(payee)
                .map(channel -> deposited(
                        account.topUpChannel(channel.id(), channel.deposit().plus(amount))))
                .orElseGet(() -> open(payee, amount));
    }

    private Channel open(Address payee, Amount amount) {
        try {
            return deposited(account.openChannel(payee, key.publicKey(), amount));
        } catch (ContractAbort e) { // Another process of this account may just have opened it.
            return find(payee).orElseThrow(() -> e);
        }
    }

    private Channel deposited(Committed<Channel> done) {
        Channel channel = done.value();
        policy.onDeposit().accept(channel);
        return channel;
    }

    private Optional<Channel> find(Address payee) {
        return contract.channel(account.address(), payee, key.publicKey());
    }

    private Address payee() {
        return gateways.attempt("asking for prices", gateway -> Prices.at(gateway, contract.deployment()))
                .payee();
    }
}
