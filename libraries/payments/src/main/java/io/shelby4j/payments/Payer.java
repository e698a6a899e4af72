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
 * The paying end of one channel, for any number of threads.
 *
 * <p>Answers are paid for after they have been checked: a voucher is signed whenever a quarter of the credit window is
 * owed, and rides on the next request. Nothing is stored. A new payer first asks the payee where the channel stands, and
 * believes what its own key signed, plus at most one window that an earlier payer may have left unpaid.
 *
 * <p>The two ends count differently when a request is abandoned, since the payer cannot tell whether it was served. Such
 * a price is held in doubt, and paid only once the payee runs out of credit and shows that it has charged that much.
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
    private Amount underWay = Amount.ZERO;

    /** The highest total known to be signed, and the highest known to have arrived. */
    private Amount signed;

    private Amount delivered;
    private @Nullable SignedVoucher latest;

    /** The request that is carrying the latest voucher. One is enough, and a second would be refused as a replay. */
    private @Nullable Purchase courier;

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

    /** The total that this payer agrees to, signed or not. Until its first request, it knows only what is redeemed. */
    public synchronized Amount total() {
        return owed;
    }

    /** What the deposit can still buy. */
    public synchronized Amount remaining() {
        return channel.deposit().beyond(owed.plus(underWay));
    }

    /** Sets the price aside, or throws {@link CannotPay}. */
    public synchronized Purchase begin(Amount price) {
        if (price.isAbove(remaining())) {
            throw depositSpent();
        }
        limit.take(price);
        underWay = underWay.plus(price);
        return new Purchase(price);
    }

    /** Owes this much for nothing in return, as far as the deposit and the limit allow. */
    public synchronized void give(Amount amount) {
        owed = owed.plus(limit.takeUpTo(amount.min(remaining())));
    }

    /** Sends a voucher for all that is owed, if the payee lacks one, on a request that buys nothing. */
    public Mono<Void> settle(Function<String, Mono<?>> request) {
        return Mono.defer(() -> isSettled() ? Mono.empty() : buyNothing(request));
    }

    /** Learns where the channel stands, unless a request already has, so that {@link #total} is right. */
    public Mono<Void> inquire(Function<String, Mono<?>> request) {
        return Mono.defer(() -> hasStatement() ? Mono.empty() : buyNothing(request));
    }

    private Mono<Void> buyNothing(Function<String, Mono<?>> request) {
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

    /** One request. Closing it without a verdict abandons it. */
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
         * Makes the request with a value for {@link Payment#HEADER}, and again after each refusal that paying can cure.
         *
         * @param request fails with {@link PaymentRefused} on a 402
         * @return fails with that if paying cannot cure it, or with {@link CannotPay}
         */
        public <T> Mono<T> send(Function<String, Mono<T>> request) {
            return Mono.defer(() -> request.apply(header()))
                    .doOnSuccess(_ -> answered())
                    .onErrorResume(PaymentRefused.class, refused -> {
                        meet(refused);
                        return send(request);
                    });
        }

        /** The answer was right, and will be paid for. */
        public void accept() {
            synchronized (Payer.this) {
                if (end()) {
                    owed = owed.plus(price);
                }
            }
        }

        /** The answer was wrong, or the payee said that it has none. */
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
                    doubtLastAttempt();
                    reject();
                }
            }
        }

        /** The header for a request that is about this purchase, and pays nothing. */
        public String reference() {
            return new Payment(channel().id(), pass, null, false).toHeader();
        }

        private String header() {
            synchronized (Payer.this) {
                doubtLastAttempt();
                carried = Amount.ZERO;
                if (!hasStatement) {
                    return new Payment(channel.id(), pass, null, true).toHeader();
                }
                unanswered = true;
                boolean settling = price.equals(Amount.ZERO);
                if (settling || owed.beyond(signed).nanos() >= window.nanos() / VOUCHERS_PER_WINDOW) {
                    sign(owed);
                }
                boolean carry =
                        signed.isAbove(delivered) && (courier == null || courier == this || refusals > 0 || settling);
                if (carry) {
                    courier = this;
                    carried = signed;
                }
                return new Payment(channel.id(), pass, carry ? latest : null, false).toHeader();
            }
        }

        private void answered() {
            synchronized (Payer.this) {
                delivered = delivered.max(carried);
                standDown();
            }
        }

        private void meet(PaymentRefused refused) {
            synchronized (Payer.this) {
                unanswered = false;
                standDown();
                PaymentDemand demand = refused.demand();
                boolean curable = switch (demand.reason()) {
                    case STATEMENT, CREDIT_SPENT, REPLAYED_VOUCHER, LOWER_VOUCHER, DEPOSIT_SPENT -> true;
                    default -> false;
                };
                if (ended || !curable || ++refusals > MAX_REFUSALS) {
                    throw refused;
                }
                reconcile(demand);
                if (demand.reason() == RefusalReason.DEPOSIT_SPENT
                        || demand.required().isAbove(channel.deposit())) {
                    throw depositSpent();
                }
                // Out of credit, a payer pays ahead for what it has under way, and so is never locked out by old debts.
                Amount most = signed.max(owed.plus(underWay.min(window.max(price))));
                if (demand.required().isAbove(most)) {
                    throw new CannotPay(
                            CannotPay.Reason.DISPUTE,
                            "channel %s: the payee wants a total of %s, and has delivered %s"
                                    .formatted(channel.id(), demand.required(), owed));
                }
                sign(demand.reason() == RefusalReason.CREDIT_SPENT ? owed.max(demand.required()) : demand.required());
            }
        }

        private void doubtLastAttempt() {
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
            underWay = underWay.minus(price);
            standDown();
            return true;
        }

        private void standDown() {
            if (courier == this) {
                courier = null;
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
                    limit.takeUpTo(demand.charged().beyond(owed.plus(underWay)).min(inDoubt));
            inDoubt = inDoubt.minus(conceded);
            owed = owed.plus(conceded);
        }
    }

    /** Another holder of the key has signed this total. If it is still at work, it may have left debts too. */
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
