package io.shelby4j.sdk;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.payments.CannotPay;
import io.shelby4j.payments.Payer;
import io.shelby4j.payments.Payment;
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
import reactor.core.Exceptions;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** An account's channels to gateways. Reads open them and top them up as needed, so most programs never come here. */
public final class Wallet {
    /** Unless told otherwise, a gateway may ask this many times what a provider is paid. */
    private static final int MAX_MARKUP = 10;

    private static final Duration SETTLE_LIMIT = Duration.ofSeconds(5);

    private final ShelbyContract contract;
    private final ShelbyAccount account;
    private final AccountKey key;
    private final Gateways gateways;
    private final SpendingLimit limit;
    private final Policy policy;
    private final Map<Gateway, Prices> prices = new ConcurrentHashMap<>();
    private final Map<Gateway, Payer> payers = new ConcurrentHashMap<>();

    record Policy(Amount deposit, @Nullable Amount maxChunkPrice, Consumer<Channel> onDeposit) {}

    /** An answer that is still to be judged. */
    record Bought<T>(T answer, Payer payer, Payer.Purchase purchase) {}

    interface PaidCall<T> {
        T send(Map<String, String> headers) throws IOException;
    }

    Wallet(
            ShelbyContract contract,
            ShelbyAccount account,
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

    /** The open channel to the first gateway that answers. */
    public Optional<Channel> channel() {
        return find(payee());
    }

    /** Adds to that channel, or opens it. */
    public Channel deposit(Amount amount) {
        return deposit(payee(), amount);
    }

    /**
     * Gives notice, upon which the gateway takes what it is owed and the rest comes back. If the gateway has vanished,
     * call this again once the notice has run out.
     *
     * @return the channel while it is still closing
     */
    public Optional<Channel> close(ChannelId id) {
        settle();
        payers.values().removeIf(payer -> payer.channel().id().equals(id));
        Optional<Instant> noticeEnds = contract.channel(id)
                .blockOptional()
                .orElseThrow(() -> new ContractAbort(ContractError.CHANNEL_NOT_FOUND))
                .closesAt();
        if (noticeEnds.isEmpty()) {
            account.requestClose(id).block();
        } else if (!noticeEnds.get().isAfter(requireNonNull(contract.now().block()))) {
            account.closeChannel(id).block();
        }
        return contract.channel(id).blockOptional();
    }

    /** The prices of a gateway that is not too dear. */
    Prices prices(Gateway gateway) throws IOException {
        Prices known = prices.get(gateway);
        if (known != null) {
            return known;
        }
        Prices asked = Prices.at(gateway, contract.deployment());
        Amount most = policy.maxChunkPrice() != null
                ? policy.maxChunkPrice()
                : new Amount(MAX_MARKUP
                        * requireNonNull(contract.readTerms().block())
                                .chunkPrice()
                                .nanos());
        if (asked.chunkPrice().isAbove(most)) {
            throw new GatewayFailure("it asks " + asked.chunkPrice() + " a chunk, and the most allowed is " + most);
        }
        prices.put(gateway, asked);
        return asked;
    }

    <T> Bought<T> buy(Gateway gateway, Amount price, PaidCall<T> call) throws IOException {
        if (price.isAbove(limit.left())) { // Before a channel is opened or topped up for it.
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
            prices.remove(gateway); // They may have changed.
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

    /** Sends each gateway a voucher for what it is still owed. One that cannot be reached is paid by the next client. */
    void settle() {
        Flux.fromIterable(payers.entrySet())
                .filter(entry -> !entry.getKey().wasCaughtLying())
                .concatMap(entry -> entry.getValue()
                        .settle(header -> ReactiveShelby.call(
                                () -> entry.getKey().post("/v1/vouchers", Map.of(Payment.HEADER, header), Map.of())))
                        .timeout(SETTLE_LIMIT)
                        .onErrorComplete())
                .blockLast();
    }

    private static <T> Bought<T> attempt(Payer payer, Amount price, PaidCall<T> call) throws IOException {
        Payer.Purchase purchase = payer.begin(price);
        try {
            T answer = purchase.send(header -> Mono.fromCallable(() -> call.send(Map.of(Payment.HEADER, header))))
                    .block();
            return new Bought<>(requireNonNull(answer), payer, purchase);
        } catch (RuntimeException e) {
            Throwable cause = Exceptions.unwrap(e);
            if (cause instanceof GatewayFailure) {
                purchase.reject();
            }
            purchase.close();
            if (cause instanceof IOException failure) {
                throw failure;
            }
            throw e;
        }
    }

    /** Replicas of one gateway have one payee, and so one channel. */
    private synchronized Payer payer(Gateway gateway, Amount price) throws IOException {
        Address payee = prices(gateway).payee();
        Payer payer = payers.values().stream()
                .filter(known -> known.channel().payee().equals(payee))
                .findAny()
                .orElseGet(() -> new Payer(
                        contract.deployment(),
                        find(payee).orElseGet(() -> open(payee, affordable(price))),
                        key,
                        limit));
        payers.put(gateway, payer);
        return payer;
    }

    /** Goes by the chain and the payer's own books, since a gateway's word must not lock up money. */
    private synchronized void topUp(Payer payer, Amount price) {
        Channel channel = payer.channel();
        contract.channel(channel.id()).blockOptional().ifPresent(payer::update);
        if (price.plus(channel.terms().creditWindow()).isAbove(payer.remaining())) {
            payer.update(deposit(channel.payee(), affordable(price)));
        }
    }

    private Amount affordable(Amount price) {
        Amount half = new Amount(
                requireNonNull(contract.balance(account.address()).block()).nanos() / 2);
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

    private Channel deposited(Mono<Committed<Channel>> call) {
        Channel channel = requireNonNull(call.block()).value();
        policy.onDeposit().accept(channel);
        return channel;
    }

    private Optional<Channel> find(Address payee) {
        return contract.channel(account.address(), payee, key.publicKey()).blockOptional();
    }

    private Address payee() {
        return gateways.attempt("asking for prices", gateway -> Prices.at(gateway, contract.deployment()))
                .payee();
    }
}
