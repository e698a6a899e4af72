package io.shelby4j.payments;

import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The payee's end of any number of channels.
 *
 * <p>Each request is decided from memory, and vouchers and charges are sent to the payment channel service in the
 * background. A request waits for that service only when a crash could otherwise lose more than the credit window. If
 * the service is down, requests are still served and are reported later, because data must stay readable.
 */
public final class IncomingChannels implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(IncomingChannels.class);

    /** A channel that is in use is looked up again once its known state is this old. */
    private static final Duration REFRESH_AFTER = Duration.ofSeconds(2);

    private static final Duration REPORT_TIMEOUT = Duration.ofSeconds(2);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(1);
    private static final Duration IDLE_LIMIT = Duration.ofHours(1);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(3);
    private static final int MAX_CONCURRENT_REPORTS = 8;

    private final Deployment deployment;
    private final Function<ChannelId, Mono<Channel>> lookUp;
    private final ChannelServiceClient service;
    private final Clock clock;
    private final Map<ChannelId, Mono<IncomingChannel>> loading = new ConcurrentHashMap<>();
    private final Map<ChannelId, IncomingChannel> channels = new ConcurrentHashMap<>();
    private volatile boolean serviceDown;

    /**
     * @param lookUp finds a channel; its result is empty if the chain has no such channel, and an error if that is
     *     unknown
     */
    public IncomingChannels(
            Deployment deployment,
            Function<ChannelId, Mono<Channel>> lookUp,
            ChannelServiceClient service,
            Clock clock) {
        this.deployment = deployment;
        this.lookUp = lookUp;
        this.service = service;
        this.clock = clock;
    }

    /** A charge that was accepted. It can be refunded if the request then fails. */
    public static final class Sale {
        private final ChannelBalance balance;
        private Amount charged;

        private Sale(ChannelBalance balance, Amount charged) {
            this.balance = balance;
            this.charged = charged;
        }

        public Channel channel() {
            return balance.channel();
        }

        /** Refunds what was not delivered. The refunds together never exceed the price. */
        public synchronized void refund(Amount amount) {
            Amount refund = amount.min(charged);
            charged = charged.minus(refund);
            balance.refund(refund);
        }

        public synchronized void cancel() {
            refund(charged);
        }
    }

    /**
     * Charges for a request, or fails with {@link PaymentRefused}.
     *
     * @param header the request's {@link Payment#HEADER}
     */
    public Mono<Sale> charge(Address payee, @Nullable String header, Function<Channel, Amount> price) {
        return Mono.defer(() -> {
            Payment payment = Payment.parse(header);
            return channel(payment.channel()).flatMap(channel -> channel.sell(payee, payment, price));
        });
    }

    /** Accepts a voucher that is sent without a read. */
    public Mono<Void> receive(Address payee, @Nullable String header) {
        return charge(payee, header, _ -> Amount.ZERO).then();
    }

    /** Persists the vouchers and charges that have not been stored yet, and forgets idle channels. */
    private Mono<Void> reportChanges() {
        return Flux.fromIterable(channels.values())
                .flatMap(
                        channel -> channel.balance.hasUnstoredChanges() ? channel.reportAll() : Mono.empty(),
                        MAX_CONCURRENT_REPORTS)
                .then(Mono.fromRunnable(() -> channels.values().removeIf(IncomingChannel::isIdle)));
    }

    /**
     * Persists the vouchers and charges that have not been stored yet, and waits until that has succeeded or failed. A
     * worker should call it about once a second.
     */
    public void flush() {
        reportChanges().block();
    }

    /** Makes a last attempt to persist the vouchers and charges, and waits briefly for it. */
    @Override
    public void close() {
        reportChanges().timeout(CLOSE_TIMEOUT, Mono.empty()).block();
    }

    private Mono<IncomingChannel> channel(ChannelId id) {
        IncomingChannel known = channels.get(id);
        return known != null
                ? Mono.just(known)
                : loading.computeIfAbsent(
                        id,
                        _ -> load(id).doOnTerminate(() -> loading.remove(id)).cache());
    }

    private Mono<IncomingChannel> load(ChannelId id) {
        return Mono.defer(() -> lookUp.apply(id))
                .switchIfEmpty(Mono.error(() -> new PaymentRefused(PaymentDemand.of(RefusalReason.UNKNOWN_CHANNEL))))
                .map(IncomingChannel::new)
                .delayUntil(IncomingChannel::report)
                .map(channel -> channels.computeIfAbsent(id, _ -> channel));
    }

    /** One channel's balance, with the calls that keep it in step with the chain and the payment channel service. */
    private final class IncomingChannel {
        private final ChannelBalance balance;
        private volatile Instant lookedUp = clock.instant();
        private volatile long failedAtNanos = System.nanoTime() - PAUSE_AFTER_FAILURE.toNanos();
        private @Nullable Mono<Void> reporting;

        IncomingChannel(Channel channel) {
            balance = new ChannelBalance(deployment, channel);
        }

        Mono<Sale> sell(Address payee, Payment payment, Function<Channel, Amount> pricing) {
            if (Duration.between(lookedUp, clock.instant()).abs().compareTo(REFRESH_AFTER) > 0) {
                refresh().subscribe();
            }
            Amount price = pricing.apply(balance.channel());
            Mono<Sale> sale = Mono.fromSupplier(() -> {
                balance.charge(payee, payment, price);
                return new Sale(balance, price);
            });
            // A statement must include what other processes have charged, and a deposit that seems too low may have
            // been topped up since it was last looked up.
            return (payment.wantsStatement() && !serviceDown ? reportAll().then(sale) : sale)
                    .onErrorResume(
                            IncomingChannels::lacksDeposit, _ -> refresh().then(sale))
                    .flatMap(sold -> reportIfDue().thenReturn(sold));
        }

        private Mono<Void> reportIfDue() {
            boolean overexposed = balance.isOverexposed();
            if (overexposed && !serviceDown) {
                return reportAll();
            }
            if ((overexposed || balance.isDueToReport())
                    && System.nanoTime() - failedAtNanos >= PAUSE_AFTER_FAILURE.toNanos()) {
                report().subscribe();
            }
            return Mono.empty();
        }

        private Mono<Void> refresh() {
            return Mono.defer(() -> {
                        lookedUp = clock.instant();
                        return lookUp.apply(balance.channel().id());
                    })
                    .doOnNext(balance::update)
                    .switchIfEmpty(Mono.fromRunnable(balance::markGone))
                    .onErrorComplete()
                    .then();
        }

        /**
         * Reports a second time if necessary, because a report that is already in flight may lack the latest changes.
         */
        Mono<Void> reportAll() {
            return Mono.defer(this::report)
                    .then(Mono.defer(() -> balance.hasUnstoredChanges() && !serviceDown ? report() : Mono.empty()));
        }

        /** Sends a report, or joins the one in flight, so that reports arrive in order. The result never fails. */
        synchronized Mono<Void> report() {
            if (reporting == null) {
                ChannelServiceClient.Report report = balance.report();
                reporting = service.report(balance.channel().id(), report)
                        .timeout(REPORT_TIMEOUT)
                        .doOnNext(stored -> {
                            balance.reportStored(report, stored);
                            serviceDown = false;
                        })
                        .switchIfEmpty(Mono.fromRunnable(balance::markGone))
                        .doOnError(this::reportFailed)
                        .onErrorComplete()
                        .then(Mono.<Void>fromRunnable(this::reported))
                        .cache();
            }
            return reporting;
        }

        private synchronized void reported() {
            reporting = null;
        }

        private void reportFailed(Throwable failure) {
            balance.reportFailed();
            failedAtNanos = System.nanoTime();
            if (!serviceDown) {
                log.warn(
                        "Vouchers are held in memory until the payment channel service takes them: {}",
                        failure.getMessage());
            }
            serviceDown = true;
        }

        boolean isIdle() {
            return !balance.hasUnstoredChanges() && lookedUp.plus(IDLE_LIMIT).isBefore(clock.instant());
        }
    }

    private static boolean lacksDeposit(Throwable error) {
        return error instanceof PaymentRefused refused
                && (refused.demand().reason() == RefusalReason.DEPOSIT_SPENT
                        || refused.demand().reason() == RefusalReason.VOUCHER_ABOVE_DEPOSIT);
    }
}
