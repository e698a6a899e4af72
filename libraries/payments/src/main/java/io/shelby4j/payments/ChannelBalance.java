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

/** The charges and vouchers of one incoming channel, as one process knows them, and the rules for serving a request. */
final class ChannelBalance {
    private final Deployment deployment;

    /**
     * Identifies this process's charges. Several processes may serve one channel: each reports its own charges to the
     * payment channel service, and is told the sum of the others'.
     */
    private final UUID id = UUID.randomUUID();

    private Channel channel;
    private boolean closing;
    private boolean gone;

    /** True until the first report has been stored, and again after a report has failed. */
    private boolean outOfSync = true;

    private byte @Nullable [] verifiedPass;
    private @Nullable SignedVoucher bestVoucher;
    private Amount chargedHere = Amount.ZERO;
    private Amount chargedElsewhere;
    private Amount storedCharges = Amount.ZERO;
    private Amount storedTotal;

    ChannelBalance(Deployment deployment, Channel channel) {
        this.deployment = deployment;
        this.channel = channel;
        this.closing = channel.closesAt().isPresent();
        this.chargedElsewhere = channel.redeemed();
        this.storedTotal = channel.redeemed();
    }

    synchronized Channel channel() {
        return channel;
    }

    /** Takes in the channel's state from the chain. A late answer does not replace a newer one. */
    synchronized void update(Channel newer) {
        gone = false;
        closing |= newer.closesAt().isPresent();
        if (!channel.deposit().isAbove(newer.deposit()) && !channel.redeemed().isAbove(newer.redeemed())) {
            channel = newer;
        }
    }

    /**
     * Marks the channel as closed. The next {@link #update} undoes this, because a node that lags behind may simply not
     * know a new channel yet.
     */
    synchronized void markGone() {
        gone = true;
    }

    /** Accepts the payment's voucher, if it has one, and charges the price, or throws {@link PaymentRefused}. */
    synchronized void charge(Address payee, Payment payment, Amount price) {
        authenticate(payee, payment);
        require(!gone, RefusalReason.UNKNOWN_CHANNEL, price);
        if (payment.voucher() != null) {
            acceptVoucher(payment.voucher(), price);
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
        if (!MessageDigest.isEqual(pass, verifiedPass)) {
            if (!PublicKey.of(channel.voucherKey().toArray())
                    .verifies(Payment.passMessage(deployment, channel.id()), pass)) {
                throw new PaymentRefused(PaymentDemand.of(RefusalReason.FORGED_PASS));
            }
            verifiedPass = pass;
        }
    }

    private void acceptVoucher(SignedVoucher offered, Amount price) {
        Voucher voucher = offered.voucher();
        require(voucher.deployment().chainId() == deployment.chainId(), RefusalReason.WRONG_CHAIN, price);
        require(voucher.deployment().equals(deployment), RefusalReason.WRONG_CONTRACT, price);
        require(voucher.channel().equals(channel.id()), RefusalReason.WRONG_CHANNEL, price);
        require(offered.isGenuine(deployment, channel), RefusalReason.FORGED_VOUCHER, price);
        require(!voucher.total().isAbove(channel.deposit()), RefusalReason.VOUCHER_ABOVE_DEPOSIT, price);
        require(!voucher.total().equals(paid()), RefusalReason.REPLAYED_VOUCHER, price);
        require(voucher.total().isAbove(paid()), RefusalReason.LOWER_VOUCHER, price);
        bestVoucher = offered;
    }

    private void require(boolean condition, RefusalReason otherwise, Amount price) {
        if (!condition) {
            throw new PaymentRefused(
                    new PaymentDemand(otherwise, price, required(price), charged(), paid(), bestVoucher));
        }
    }

    private Amount required(Amount price) {
        return price.equals(Amount.ZERO) ? price : charged().plus(price).beyond(window());
    }

    private Amount charged() {
        return chargedHere.plus(chargedElsewhere);
    }

    private Amount paid() {
        return bestVoucher == null ? channel.redeemed() : bestVoucher.total().max(channel.redeemed());
    }

    private Amount window() {
        return channel.terms().creditWindow();
    }

    /** Returns whether a crash would lose a charge or a voucher. */
    synchronized boolean hasUnstoredChanges() {
        return !gone && (!chargedHere.equals(storedCharges) || hasUnstoredVoucher());
    }

    synchronized boolean isDueToReport() {
        return hasUnstoredVoucher() || chargedHere.beyond(storedCharges).nanos() > window().nanos() / 2;
    }

    /** Returns whether a crash could lose more than one credit window. */
    synchronized boolean isOverexposed() {
        return (hasUnstoredVoucher() && charged().beyond(storedTotal).isAbove(window()))
                || chargedHere.beyond(storedCharges).isAbove(window());
    }

    private boolean hasUnstoredVoucher() {
        return bestVoucher != null && bestVoucher.total().isAbove(storedTotal);
    }

    synchronized ChannelServiceClient.Report report() {
        return new ChannelServiceClient.Report(id, outOfSync ? storedCharges : chargedHere, bestVoucher);
    }

    synchronized void reportFailed() {
        outOfSync = true;
    }

    synchronized void reportStored(ChannelServiceClient.Report report, ChannelServiceClient.Stored stored) {
        storedCharges = report.charged();
        chargedElsewhere = stored.chargedElsewhere();
        SignedVoucher voucher = stored.voucher();
        if (voucher != null) {
            storedTotal = storedTotal.max(voucher.total());
            bestVoucher = bestVoucher == null || voucher.total().isAbove(bestVoucher.total()) ? voucher : bestVoucher;
        }
        if (outOfSync) {
            // While this process was out of sync, it may have accepted vouchers that are lower than one that the
            // service had stored. The payer will not pay for those reads a second time, so the charges that no voucher
            // covers are dropped. Keeping them would lock the payer out.
            chargedHere = chargedHere.min(paid().beyond(chargedElsewhere).max(storedCharges));
            outOfSync = false;
        }
    }
}
