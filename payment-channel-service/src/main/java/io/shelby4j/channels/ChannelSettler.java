package io.shelby4j.channels;

import io.shelby4j.catalog.CatalogBehind;
import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.channels.VoucherStore.Incoming;
import io.shelby4j.protocol.Address;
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

/**
 * Redeems vouchers, settles the channels that payers are closing, and reclaims unused deposits. Each round starts from
 * the chain's state, so a restart loses nothing.
 */
final class ChannelSettler {
    private static final Logger log = LoggerFactory.getLogger(ChannelSettler.class);
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(2);

    /**
     * How long the services that sell reads get to notice that a channel is closing, and to report their last vouchers.
     */
    private static final Duration CLOSE_GRACE = Duration.ofSeconds(10);

    private final BlockingContract contract;
    private final BlockingCatalog catalog;
    private final OperatorAccounts operator;
    private final VoucherStore vouchers;
    private final Amount redeemThreshold;
    private final Clock clock;
    private final Map<ChannelId, Instant> seenClosing = new HashMap<>();

    ChannelSettler(
            BlockingContract contract,
            BlockingCatalog catalog,
            OperatorAccounts operator,
            VoucherStore vouchers,
            Amount redeemThreshold,
            Clock clock) {
        this.contract = contract;
        this.catalog = catalog;
        this.operator = operator;
        this.vouchers = vouchers;
        this.redeemThreshold = redeemThreshold;
        this.clock = clock;
    }

    /** A stalled catalog could hide that a channel is closing, so the catalog is used only if it is up to date. */
    void settleIncoming() {
        Map<ChannelId, Channel> open = new HashMap<>();
        if (awaitCatalog()) {
            for (Address payee : operator.addresses()) {
                catalog.channelsTo(payee).forEach(channel -> open.put(channel.id(), channel));
            }
        }
        Map<ChannelId, Amount> paid = new HashMap<>();
        for (Incoming incoming : vouchers.all()) {
            ChannelId id = incoming.channel();
            paid.put(id, incoming.paid());
            if (!open.containsKey(id)) {
                contract.channel(id).ifPresentOrElse(channel -> open.put(id, channel), () -> deleteIfClosed(id));
            }
        }
        seenClosing.keySet().retainAll(open.keySet());
        forEach(open.values(), channel -> {
            Amount due = paid.getOrDefault(channel.id(), Amount.ZERO).beyond(channel.redeemed());
            if (channel.closesAt().isPresent()) {
                settleClosing(channel);
            } else if (!redeemThreshold.isAbove(due)) {
                redeem(channel);
            }
        });
    }

    /**
     * A lagging chain node also finds no channel when the channel is new. A voucher is money, so it is deleted only
     * when the catalog shows that its channel was closed.
     */
    private void deleteIfClosed(ChannelId id) {
        if (catalog.isClosed(id)) {
            vouchers.delete(id);
        }
    }

    /**
     * The payee does not have to close the channel. It does, so that the payer is refunded before the notice period
     * ends.
     */
    private void settleClosing(Channel channel) {
        Instant seen = seenClosing.computeIfAbsent(channel.id(), _ -> clock.instant());
        boolean graceOver = !clock.instant().isBefore(seen.plus(CLOSE_GRACE));
        redeem(channel);
        if (graceOver) {
            operator.account(channel.payee()).closeChannel(channel.id());
        }
    }

    private void redeem(Channel channel) {
        vouchers.highest(channel.id())
                .filter(voucher -> voucher.total().isAbove(channel.redeemed()))
                .ifPresent(voucher -> operator.account(channel.payee()).redeem(voucher));
    }

    /** Starts closing the channels to providers that have left, and closes the channels whose notice period is over. */
    void reclaimOutgoing() {
        // Nothing here is urgent, and the contract checks each step, so a catalog that lags is good enough.
        awaitCatalog();
        List<Channel> outgoing = outgoing();
        Instant now = contract.now();
        forEach(outgoing, channel -> {
            BlockingAccount payer = operator.account(channel.payer());
            if (channel.closesAt().isEmpty()) {
                catalog.provider(channel.payee())
                        .filter(provider -> provider.state() == Provider.State.LEFT)
                        .ifPresent(_ -> payer.requestClose(channel.id()));
            } else if (!now.isBefore(channel.closesAt().orElseThrow())) {
                payer.closeChannel(channel.id());
            }
        });
    }

    /** Returns the channels through which this operator pays, according to the catalog. */
    List<Channel> outgoing() {
        return operator.addresses().stream()
                .flatMap(payer -> catalog.channelsFrom(payer).stream())
                .toList();
    }

    Channel requestClose(ChannelId id) {
        Channel channel =
                contract.channel(id).orElseThrow(() -> new NoSuchElementException("there is no channel " + id));
        return operator.account(channel.payer()).requestClose(id).value();
    }

    /** Waits briefly for the catalog to catch up with the chain, and returns whether it did. */
    private boolean awaitCatalog() {
        try {
            catalog.awaitVersion(contract.head().version(), CATALOG_WAIT);
            return true;
        } catch (CatalogBehind _) {
            return false;
        }
    }

    /** A failure for one channel, such as an account without gas, must not prevent the others from being settled. */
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
