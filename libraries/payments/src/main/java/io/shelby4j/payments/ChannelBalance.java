package io.shelby4j.payments;

import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Voucher;
import java.security.MessageDigest;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One process's books of one channel that pays it, and the rules by which it serves. */
final class ChannelBalance {
    private final Deployment deployment;

    /** Several processes may serve one channel. Each reports its own charges, and is told the sum of the others'. */
    private final UUID id = UUID.randomUUID();

    private Channel channel;
    private boolean closing;
    private boolean gone;

    /** Whether the payment channel service has not been heard from, at all or since a failure. */
    private boolean blind = true;

    private byte @Nullable [] knownPass;
    private @Nullable SignedVoucher best;
    private Amount chargedHere = Amount.ZERO;
    private Amount chargedElsewhere;
    private Amount keptCharges = Amount.ZERO;
    private Amount keptTotal;

    ChannelBalance(Deployment deployment, Channel channel) {
        this.deployment = deployment;
        this.channel = channel;
        this.closing = channel.closesAt().isPresent();
        this.chargedElsewhere = channel.redeemed();
        this.keptTotal = channel.redeemed();
    }

    synchronized Channel channel() {
        return channel;
    }

    /** An answer that comes late must not undo a newer one. */
    synchronized void update(Channel newer) {
        gone = false;
        closing |= newer.closesAt().isPresent();
        if (!channel.deposit().isAbove(newer.deposit()) && !channel.redeemed().isAbove(newer.redeemed())) {
            channel = newer;
        }
    }

    /** Only until the chain says otherwise, since a node that lags does not know a new channel. */
    synchronized void markGone() {
        gone = true;
    }

    /** Takes the payment's voucher, if it has one, and charges the price. Throws {@link PaymentRefused}. */
    synchronized void charge(Address payee, Payment payment, Amount price) {
        authenticate(payee, payment);
        require(!gone, RefusalReason.UNKNOWN_CHANNEL, price);
        if (payment.voucher() != null) {
            take(payment.voucher(), price);
        }
        boolean buying = price.isAbove(Amount.ZERO);
        require(!buying || !closing, RefusalReason.CHANNEL_CLOSING, price);
        require(!payment.wantsStatement(), RefusalReason.STATEMENT, price);
        require(!buying || !charged().plus(price).isAbove(channel.deposit()), RefusalReason.DEPOSIT_SPENT, price);
        require(!required(price).isAbove(paid()), RefusalReason.CREDIT_SPENT, price);
        chargedHere = chargedHere.plus(price);
    }

    synchronized void refund(Amount amount) {
        chargedHere = chargedHere.beyond(amount);
    }

    private void authenticate(Address payee, Payment payment) {
        if (!channel.payee().equals(payee)) {
            throw new PaymentRefused(PaymentDemand.of(RefusalReason.WRONG_PAYEE));
        }
        byte[] pass = payment.pass().toArray();
        if (!MessageDigest.isEqual(pass, knownPass)) {
            if (!PublicKey.of(channel.voucherKey().toArray())
                    .verifies(Payment.passMessage(deployment, channel.id()), pass)) {
                throw new PaymentRefused(PaymentDemand.of(RefusalReason.FORGED_PASS));
            }
            knownPass = pass;
        }
    }

    private void take(SignedVoucher offered, Amount price) {
        Voucher voucher = offered.voucher();
        require(voucher.deployment().chainId() == deployment.chainId(), RefusalReason.WRONG_CHAIN, price);
        require(voucher.deployment().equals(deployment), RefusalReason.WRONG_CONTRACT, price);
        require(voucher.channel().equals(channel.id()), RefusalReason.WRONG_CHANNEL, price);
        require(offered.isGenuine(deployment, channel), RefusalReason.FORGED_VOUCHER, price);
        require(!voucher.total().isAbove(channel.deposit()), RefusalReason.VOUCHER_ABOVE_DEPOSIT, price);
        require(!voucher.total().equals(paid()), RefusalReason.REPLAYED_VOUCHER, price);
        require(voucher.total().isAbove(paid()), RefusalReason.LOWER_VOUCHER, price);
        best = offered;
    }

    private void require(boolean condition, RefusalReason otherwise, Amount price) {
        if (!condition) {
            throw new PaymentRefused(new PaymentDemand(otherwise, price, required(price), charged(), paid(), best));
        }
    }

    private Amount required(Amount price) {
        return price.equals(Amount.ZERO) ? price : charged().plus(price).beyond(window());
    }

    private Amount charged() {
        return chargedHere.plus(chargedElsewhere);
    }

    private Amount paid() {
        return best == null ? channel.redeemed() : best.total().max(channel.redeemed());
    }

    private Amount window() {
        return channel.terms().creditWindow();
    }

    /** Whether a crash now would lose anything. */
    synchronized boolean hasNews() {
        return !gone && (!chargedHere.equals(keptCharges) || hasUnkeptVoucher());
    }

    synchronized boolean isDueToReport() {
        return hasUnkeptVoucher() || chargedHere.beyond(keptCharges).nanos() > window().nanos() / 2;
    }

    /** Whether a crash now could lose more than the window. */
    synchronized boolean isOverexposed() {
        return (hasUnkeptVoucher() && charged().beyond(keptTotal).isAbove(window()))
                || chargedHere.beyond(keptCharges).isAbove(window());
    }

    private boolean hasUnkeptVoucher() {
        return best != null && best.total().isAbove(keptTotal);
    }

    synchronized ChannelServiceClient.Report report() {
        return new ChannelServiceClient.Report(id, blind ? keptCharges : chargedHere, best);
    }

    synchronized void notKept() {
        blind = true;
    }

    synchronized void kept(ChannelServiceClient.Report report, ChannelServiceClient.Kept kept) {
        keptCharges = report.charged();
        chargedElsewhere = kept.chargedElsewhere();
        SignedVoucher voucher = kept.voucher();
        if (voucher != null) {
            keptTotal = keptTotal.max(voucher.total());
            best = best == null || voucher.total().isAbove(best.total()) ? voucher : best;
        }
        if (blind) {
            // Sales made blind may have been paid with vouchers that an older one outranks. The payer would never pay
            // for
            // them twice, so holding it to them would lock it out.
            chargedHere = chargedHere.min(paid().beyond(chargedElsewhere).max(keptCharges));
            blind = false;
        }
    }
}
