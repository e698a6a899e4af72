package io.shelby4j.channels;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.CatalogBehind;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.channels.VoucherStore.Incoming;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Turns vouchers into money, answers closes, and takes back what payees have left. Each round starts from the chain. */
final class ChannelSettler {
    private static final Logger log = LoggerFactory.getLogger(ChannelSettler.class);
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(2);

    /** Time for the serving processes to notice a close, and to hand in their last vouchers. */
    private static final Duration LAST_CALL = Duration.ofSeconds(10);

    private final ShelbyContract contract;
    private final Catalog catalog;
    private final OperatorAccounts operator;
    private final VoucherStore vouchers;
    private final Amount worthTheGas;
    private final Clock clock;
    private final Map<ChannelId, Instant> seenClosing = new HashMap<>();

    ChannelSettler(
            ShelbyContract contract,
            Catalog catalog,
            OperatorAccounts operator,
            VoucherStore vouchers,
            Amount worthTheGas,
            Clock clock) {
        this.contract = contract;
        this.catalog = catalog;
        this.operator = operator;
        this.vouchers = vouchers;
        this.worthTheGas = worthTheGas;
        this.clock = clock;
    }

    /** A stalled catalog must not hide a close, so it is used only if it is current. */
    void settleIncoming() {
        Map<ChannelId, Channel> open = new HashMap<>(requireNonNull(current()
                .thenMany(Flux.fromIterable(operator.addresses()).concatMap(catalog::channelsTo))
                .onErrorComplete(CatalogBehind.class)
                .collectMap(Channel::id)
                .block()));
        Map<ChannelId, Amount> paid = new HashMap<>();
        for (Incoming incoming : vouchers.all()) {
            ChannelId id = incoming.channel();
            paid.put(id, incoming.paid());
            if (!open.containsKey(id)) {
                contract.channel(id)
                        .blockOptional()
                        .ifPresentOrElse(channel -> open.put(id, channel), () -> forgetIfClosed(id));
            }
        }
        seenClosing.keySet().retainAll(open.keySet());
        forEach(open.values(), channel -> {
            Amount due = paid.getOrDefault(channel.id(), Amount.ZERO).beyond(channel.redeemed());
            if (channel.closesAt().isPresent()) {
                answerClose(channel);
            } else if (!worthTheGas.isAbove(due)) {
                redeem(channel);
            }
        });
    }

    /** A node that lags would not know a new channel either, and a voucher is money. */
    private void forgetIfClosed(ChannelId id) {
        if (Boolean.TRUE.equals(catalog.isClosed(id).block())) {
            vouchers.forget(id);
        }
    }

    /** Closing early is a courtesy: the payer has its refund without waiting out the notice. */
    private void answerClose(Channel channel) {
        Instant seen = seenClosing.computeIfAbsent(channel.id(), _ -> clock.instant());
        boolean lastCallOver = !clock.instant().isBefore(seen.plus(LAST_CALL));
        redeem(channel);
        if (lastCallOver) {
            operator.account(channel.payee()).closeChannel(channel.id()).block();
        }
    }

    private void redeem(Channel channel) {
        vouchers.best(channel.id())
                .filter(voucher -> voucher.total().isAbove(channel.redeemed()))
                .ifPresent(voucher ->
                        operator.account(channel.payee()).redeem(voucher).block());
    }

    /** Gives notice to providers that have left, and closes the channels whose notice has run out. */
    void reclaimOutgoing() {
        // Nothing here is urgent, and the contract checks each step, so a catalog that lags will do.
        List<Channel> outgoing = requireNonNull(current()
                .onErrorComplete(CatalogBehind.class)
                .thenMany(outgoing())
                .collectList()
                .block());
        Instant now = requireNonNull(contract.now().block());
        forEach(outgoing, channel -> {
            ShelbyAccount payer = operator.account(channel.payer());
            if (channel.closesAt().isEmpty()) {
                catalog.provider(channel.payee())
                        .filter(provider -> provider.state() == Provider.State.LEFT)
                        .flatMap(_ -> payer.requestClose(channel.id()))
                        .block();
            } else if (!now.isBefore(channel.closesAt().orElseThrow())) {
                payer.closeChannel(channel.id()).block();
            }
        });
    }

    /** By the catalog. */
    Flux<Channel> outgoing() {
        return Flux.fromIterable(operator.addresses()).concatMap(catalog::channelsFrom);
    }

    Mono<Channel> requestClose(ChannelId id) {
        return contract.channel(id)
                .switchIfEmpty(Mono.error(() -> new NoSuchElementException("there is no channel " + id)))
                .flatMap(channel -> operator.account(channel.payer()).requestClose(id))
                .map(Committed::value);
    }

    private Mono<Void> current() {
        return contract.node().head().flatMap(head -> catalog.awaitVersion(head.version(), CATALOG_WAIT));
    }

    /** One channel's trouble, such as an account without gas, must not hold up the others. */
    private static void forEach(Collection<Channel> channels, Consumer<Channel> step) {
        for (Channel channel : channels) {
            try {
                step.accept(channel);
            } catch (ChainException e) {
                log.warn("Channel {} could not be settled, and will be tried again: {}", channel.id(), e.getMessage());
            }
        }
    }
}
