package io.shelby4j.payments;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Voucher;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * The paying end of one channel. It is thread-safe.
 *
 * <p>Answers are paid for after they have been verified. A voucher is signed whenever a quarter of the credit window is
 * owed, and is sent with the next request. Nothing is stored: a new payer first asks the payee for a statement of the
 * channel. It accepts the vouchers that its own key signed, plus at most one credit window that an earlier payer may
 * have left unpaid.
 *
 * <p>The two ends disagree when a request is abandoned, because the payer cannot tell whether it was served. Its price
 * is then counted as in doubt, and is paid only if the payee runs out of credit and reports that it has charged that
 * much.
 */
public final class Payer {
    private static final int VOUCHERS_PER_WINDOW = 4;
    private static final int MAX_REFUSALS = 32;

    private final Deployment deployment;
    private final AccountKey key;
    private final SpendingLimit limit;
    private final Amount window;
    private final Bytes pass;
    private Channel channel;
    private boolean hasStatement;

    /** The total that this payer agrees to. */
    private Amount owed;

    private Amount inDoubt = Amount.ZERO;
    private Amount inFlight = Amount.ZERO;

    /**
     * The highest total that is known to be signed. {@code delivered} is the highest that the payee is known to have.
     */
    private Amount signed;

    private Amount delivered;
    private @Nullable SignedVoucher latest;

    /**
     * The request that is carrying the latest voucher. Only one does, because a second would be refused as a replay.
     */
    private @Nullable Purchase voucherCarrier;

    public Payer(Deployment deployment, Channel channel, AccountKey voucherKey, SpendingLimit limit) {
        this.deployment = deployment;
        this.channel = channel;
        this.key = voucherKey;
        this.limit = limit;
        this.window = channel.terms().creditWindow();
        this.pass = Bytes.of(voucherKey.sign(Payment.passMessage(deployment, channel.id())));
        this.owed = channel.redeemed();
        this.signed = owed;
        this.delivered = owed;
    }

    public synchronized Channel channel() {
        return channel;
    }

    /** Takes in a newer state of the same channel, as after a top-up. */
    public synchronized void update(Channel newer) {
        if (newer.id().equals(channel.id()) && !channel.deposit().isAbove(newer.deposit())) {
            channel = newer;
            adopt(newer.redeemed());
        }
    }

    /**
     * Returns the total that this payer agrees to, whether signed or not. Before its first request, that is only what
     * has been redeemed.
     */
    public synchronized Amount total() {
        return owed;
    }

    /** Returns the part of the deposit that is neither owed nor reserved. */
    public synchronized Amount remaining() {
        return channel.deposit().beyond(owed.plus(inFlight));
    }

    /** Reserves the price of a purchase, or throws {@link CannotPay}. */
    public synchronized Purchase begin(Amount price) {
        if (price.isAbove(remaining())) {
            throw depositSpent();
        }
        limit.take(price);
        inFlight = inFlight.plus(price);
        return new Purchase(price);
    }

    /** Adds an amount that buys nothing to the total, as far as the deposit and the spending limit allow. */
    public synchronized void payExtra(Amount amount) {
        owed = owed.plus(limit.takeUpTo(amount.min(remaining())));
    }

    /**
     * Sends a voucher for everything that is owed, on a request that buys nothing, unless the payee already has one.
     */
    public Mono<Void> settle(Function<String, Mono<?>> request) {
        return Mono.defer(() -> isSettled() ? Mono.empty() : sendWithoutPurchase(request));
    }

    /** Asks the payee for a statement, unless an earlier request has, so that {@link #total} is up to date. */
    public Mono<Void> requestStatement(Function<String, Mono<?>> request) {
        return Mono.defer(() -> hasStatement() ? Mono.empty() : sendWithoutPurchase(request));
    }

    private Mono<Void> sendWithoutPurchase(Function<String, Mono<?>> request) {
        return Mono.using(
                () -> begin(Amount.ZERO),
                nothing -> nothing.send(header -> request.apply(header).then()));
    }

    private synchronized boolean hasStatement() {
        return hasStatement;
    }

    private synchronized boolean isSettled() {
        return !owed.isAbove(delivered);
    }

    /** One paid request. Closing it without a call to {@link #accept} or {@link #reject} abandons it. */
    public final class Purchase implements AutoCloseable {
        private final Amount price;
        private Amount carried = Amount.ZERO;
        private boolean unanswered;
        private boolean ended;
        private int refusals;

        private Purchase(Amount price) {
            this.price = price;
        }

        /**
         * Makes the request with a value for {@link Payment#HEADER}, and repeats it after each refusal that a voucher
         * can resolve.
         *
         * @param request must fail with {@link PaymentRefused} if the answer is a 402
         * @return the answer; it fails with {@link PaymentRefused} if paying would not help, or with {@link CannotPay}
         */
        public <T> Mono<T> send(Function<String, Mono<T>> request) {
            return Mono.defer(() -> request.apply(header()))
                    .doOnSuccess(_ -> answered())
                    .onErrorResume(PaymentRefused.class, refused -> {
                        handleRefusal(refused);
                        return send(request);
                    });
        }

        /** Records that the answer was right, so that it is paid for. */
        public void accept() {
            synchronized (Payer.this) {
                if (end()) {
                    owed = owed.plus(price);
                }
            }
        }

        /** Records that the answer was wrong or that the payee had none, so that it is not paid for. */
        public void reject() {
            synchronized (Payer.this) {
                if (end()) {
                    limit.giveBack(price);
                }
            }
        }

        @Override
        public void close() {
            synchronized (Payer.this) {
                if (!ended) {
                    markLastAttemptInDoubt();
                    reject();
                }
            }
        }

        /** Returns the header for a request that refers to this purchase and pays nothing, such as a dispute. */
        public String reference() {
            return new Payment(channel().id(), pass, null, false).toHeader();
        }

        private String header() {
            synchronized (Payer.this) {
                markLastAttemptInDoubt();
                carried = Amount.ZERO;
                if (!hasStatement) {
                    return new Payment(channel.id(), pass, null, true).toHeader();
                }
                unanswered = true;
                boolean settling = price.equals(Amount.ZERO);
                if (settling || owed.beyond(signed).nanos() >= window.nanos() / VOUCHERS_PER_WINDOW) {
                    sign(owed);
                }
                boolean carry = signed.isAbove(delivered)
                        && (voucherCarrier == null || voucherCarrier == this || refusals > 0 || settling);
                if (carry) {
                    voucherCarrier = this;
                    carried = signed;
                }
                return new Payment(channel.id(), pass, carry ? latest : null, false).toHeader();
            }
        }

        private void answered() {
            synchronized (Payer.this) {
                delivered = delivered.max(carried);
                stopCarrying();
            }
        }

        private void handleRefusal(PaymentRefused refused) {
            synchronized (Payer.this) {
                unanswered = false;
                stopCarrying();
                PaymentDemand demand = refused.demand();
                boolean retryable = switch (demand.reason()) {
                    case STATEMENT, CREDIT_SPENT, REPLAYED_VOUCHER, LOWER_VOUCHER, DEPOSIT_SPENT -> true;
                    default -> false;
                };
                if (ended || !retryable || ++refusals > MAX_REFUSALS) {
                    throw refused;
                }
                reconcile(demand);
                if (demand.reason() == RefusalReason.DEPOSIT_SPENT
                        || demand.required().isAbove(channel.deposit())) {
                    throw depositSpent();
                }
                // When its credit is used up, a payer pays in advance for its requests in flight, so that old debts
                // cannot lock it out.
                Amount maxTotal = signed.max(owed.plus(inFlight.min(window.max(price))));
                if (demand.required().isAbove(maxTotal)) {
                    throw new CannotPay(
                            CannotPay.Reason.DISPUTE,
                            "channel %s: the payee wants a total of %s, and has delivered %s"
                                    .formatted(channel.id(), demand.required(), owed));
                }
                sign(demand.reason() == RefusalReason.CREDIT_SPENT ? owed.max(demand.required()) : demand.required());
            }
        }

        private void markLastAttemptInDoubt() {
            if (unanswered) {
                inDoubt = inDoubt.plus(price).min(window.max(price));
                unanswered = false;
            }
        }

        private boolean end() {
            if (ended) {
                return false;
            }
            ended = true;
            inFlight = inFlight.minus(price);
            stopCarrying();
            return true;
        }

        private void stopCarrying() {
            if (voucherCarrier == this) {
                voucherCarrier = null;
            }
        }
    }

    private void reconcile(PaymentDemand demand) {
        SignedVoucher shown = demand.voucher();
        if (shown != null && shown.total().isAbove(signed) && shown.isGenuine(deployment, channel)) {
            adopt(shown.total());
            latest = shown;
        }
        // A payee that has restarted may have lost a voucher.
        delivered = demand.paid().min(signed);
        if (!hasStatement) {
            hasStatement = true;
            owed = owed.plus(limit.takeUpTo(demand.charged().beyond(signed).min(window)));
        } else if (demand.reason() == RefusalReason.CREDIT_SPENT) {
            Amount conceded =
                    limit.takeUpTo(demand.charged().beyond(owed.plus(inFlight)).min(inDoubt));
            inDoubt = inDoubt.minus(conceded);
            owed = owed.plus(conceded);
        }
    }

    /**
     * Takes over a total that another holder of the key has signed. If that holder is still active, it may also have
     * left charges unpaid, so one credit window is counted as in doubt.
     */
    private void adopt(Amount total) {
        if (total.isAbove(signed)) {
            owed = hasStatement ? owed.max(total) : owed.plus(total.minus(signed));
            inDoubt = hasStatement ? window : inDoubt;
            signed = total;
            delivered = total;
            latest = null;
        }
    }

    private void sign(Amount wanted) {
        Amount total = wanted.min(channel.deposit());
        if (total.isAbove(signed)) {
            latest = SignedVoucher.sign(new Voucher(deployment, channel.id(), total), key);
            signed = total;
        }
    }

    private CannotPay depositSpent() {
        return new CannotPay(
                CannotPay.Reason.DEPOSIT,
                "the deposit of %s in channel %s is spent; top it up".formatted(channel.deposit(), channel.id()));
    }
}
