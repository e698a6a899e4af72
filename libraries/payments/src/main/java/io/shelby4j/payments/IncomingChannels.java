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
 * The paid end of any number of channels. It decides each request from memory, and has the payment channel service keep
 * vouchers and charges in the background. It waits for that service only when a crash could otherwise lose more than the
 * credit window, and if the service is down it serves on and tells it later: data must stay readable.
 */
public final class IncomingChannels implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(IncomingChannels.class);

    /** A channel in use is looked up again when what is known of it is this old. */
    private static final Duration FRESHNESS = Duration.ofSeconds(2);

    private static final Duration REPORT_LIMIT = Duration.ofSeconds(2);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(1);
    private static final Duration IDLE_LIMIT = Duration.ofHours(1);
    private static final Duration TIME_TO_STOP = Duration.ofSeconds(3);
    private static final int SYNCS_AT_ONCE = 8;

    private final Deployment deployment;
    private final Function<ChannelId, Mono<Channel>> lookUp;
    private final ChannelServiceClient service;
    private final Clock clock;
    private final Map<ChannelId, Mono<Customer>> arriving = new ConcurrentHashMap<>();
    private final Map<ChannelId, Customer> customers = new ConcurrentHashMap<>();
    private volatile boolean serviceDown;

    /** @param lookUp is empty if the chain has no such channel, and fails if that cannot be told */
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

    /** A charge that was admitted. */
    public static final class Sale {
        private final ChannelBalance tab;
        private Amount charged;

        private Sale(ChannelBalance tab, Amount charged) {
            this.tab = tab;
            this.charged = charged;
        }

        public Channel channel() {
            return tab.channel();
        }

        /** Takes back the charge for what was not delivered: never more, in all, than the price. */
        public synchronized void refund(Amount amount) {
            Amount refund = amount.min(charged);
            charged = charged.minus(refund);
            tab.refund(refund);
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
            return customer(payment.channel()).flatMap(customer -> customer.sell(payee, payment, price));
        });
    }

    /** Takes a voucher that comes on its own. */
    public Mono<Void> receive(Address payee, @Nullable String header) {
        return charge(payee, header, _ -> Amount.ZERO).then();
    }

    /** Has everything kept that is not yet, and forgets idle channels.  Call it every second or so. */
    public Mono<Void> sync() {
        return Flux.fromIterable(customers.values())
                .flatMap(customer -> customer.tab.hasNews() ? customer.reportAll() : Mono.empty(), SYNCS_AT_ONCE)
                .then(Mono.fromRunnable(() -> customers.values().removeIf(Customer::isIdle)));
    }

    /** Does the same as {@link #sync} and waits for it, for callers on a worker's thread. */
    public void flush() {
        sync().block();
    }

    /** Makes a last attempt to have everything kept. Blocks. */
    @Override
    public void close() {
        sync().timeout(TIME_TO_STOP, Mono.empty()).block();
    }

    private Mono<Customer> customer(ChannelId id) {
        Customer known = customers.get(id);
        return known != null
                ? Mono.just(known)
                : arriving.computeIfAbsent(
                        id,
                        _ -> admit(id).doOnTerminate(() -> arriving.remove(id)).cache());
    }

    private Mono<Customer> admit(ChannelId id) {
        return Mono.defer(() -> lookUp.apply(id))
                .switchIfEmpty(Mono.error(() -> new PaymentRefused(PaymentDemand.of(RefusalReason.UNKNOWN_CHANNEL))))
                .map(Customer::new)
                .delayUntil(Customer::report)
                .map(customer -> customers.computeIfAbsent(id, _ -> customer));
    }

    /** A tab, and the calls that keep it up to date. */
    private final class Customer {
        private final ChannelBalance tab;
        private volatile Instant lookedUp = clock.instant();
        private volatile long failedAtNanos = System.nanoTime() - PAUSE_AFTER_FAILURE.toNanos();
        private @Nullable Mono<Void> reporting;

        Customer(Channel channel) {
            tab = new ChannelBalance(deployment, channel);
        }

        Mono<Sale> sell(Address payee, Payment payment, Function<Channel, Amount> pricing) {
            if (Duration.between(lookedUp, clock.instant()).abs().compareTo(FRESHNESS) > 0) {
                refresh().subscribe();
            }
            Amount price = pricing.apply(tab.channel());
            Mono<Sale> sale = Mono.fromSupplier(() -> {
                tab.charge(payee, payment, price);
                return new Sale(tab, price);
            });
            // Another process may have served the channel since, or the payer may have topped it up.
            return (payment.wantsStatement() && !serviceDown ? reportAll().then(sale) : sale)
                    .onErrorResume(
                            IncomingChannels::lacksDeposit, _ -> refresh().then(sale))
                    .flatMap(sold -> keepUp().thenReturn(sold));
        }

        private Mono<Void> keepUp() {
            boolean overexposed = tab.isOverexposed();
            if (overexposed && !serviceDown) {
                return reportAll();
            }
            if ((overexposed || tab.isDueToReport())
                    && System.nanoTime() - failedAtNanos >= PAUSE_AFTER_FAILURE.toNanos()) {
                report().subscribe();
            }
            return Mono.empty();
        }

        private Mono<Void> refresh() {
            return Mono.defer(() -> {
                        lookedUp = clock.instant();
                        return lookUp.apply(tab.channel().id());
                    })
                    .doOnNext(tab::update)
                    .switchIfEmpty(Mono.fromRunnable(tab::markGone))
                    .onErrorComplete()
                    .then();
        }

        /** A report that is already on its way may lack the latest. */
        Mono<Void> reportAll() {
            return Mono.defer(this::report)
                    .then(Mono.defer(() -> tab.hasNews() && !serviceDown ? report() : Mono.empty()));
        }

        /** One at a time, so that they arrive in order. Never fails. */
        synchronized Mono<Void> report() {
            if (reporting == null) {
                ChannelServiceClient.Report report = tab.report();
                reporting = service.report(tab.channel().id(), report)
                        .timeout(REPORT_LIMIT)
                        .doOnNext(kept -> {
                            tab.kept(report, kept);
                            serviceDown = false;
                        })
                        .switchIfEmpty(Mono.fromRunnable(tab::markGone))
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
            tab.notKept();
            failedAtNanos = System.nanoTime();
            if (!serviceDown) {
                log.warn(
                        "Vouchers are held in memory until the payment channel service takes them: {}",
                        failure.getMessage());
            }
            serviceDown = true;
        }

        boolean isIdle() {
            return !tab.hasNews() && lookedUp.plus(IDLE_LIMIT).isBefore(clock.instant());
        }
    }

    private static boolean lacksDeposit(Throwable error) {
        return error instanceof PaymentRefused refused
                && (refused.demand().reason() == RefusalReason.DEPOSIT_SPENT
                        || refused.demand().reason() == RefusalReason.VOUCHER_ABOVE_DEPOSIT);
    }
}
