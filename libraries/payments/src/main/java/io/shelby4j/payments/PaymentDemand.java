package io.shelby4j.payments;

import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.protocol.Amount;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A payee's refusal, with the channel's totals as the payee knows them. The totals are zero unless the request had a
 * valid pass.
 *
 * @param price the price of the refused request
 * @param required the lowest total that a voucher must have for the request to be served
 * @param charged the total charged for everything that was bought through the channel
 * @param paid the highest total that the payee has a voucher for or has redeemed
 * @param voucher the payee's proof of {@code paid}, if it has one
 */
public record PaymentDemand(
        RefusalReason reason,
        Amount price,
        Amount required,
        Amount charged,
        Amount paid,
        @Nullable SignedVoucher voucher) {
    /** The header of a 402 that holds {@link #toString()}. */
    public static final String HEADER = "Shelby-Payment-Required";

    private static final Pattern TEXT = Pattern.compile(
            "(\\w+); price=(\\d{1,18}); required=(\\d{1,18}); charged=(\\d{1,18}); paid=(\\d{1,18})(?:; voucher=(\\S+))?");

    /** Returns a refusal that reveals nothing about any channel. */
    public static PaymentDemand of(RefusalReason reason) {
        return new PaymentDemand(reason, Amount.ZERO, Amount.ZERO, Amount.ZERO, Amount.ZERO, null);
    }

    /** Throws {@link IllegalArgumentException} if the text is not a demand. */
    public static PaymentDemand parse(String text) {
        Matcher parts = TEXT.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException("the " + HEADER + " header cannot be read");
        }
        return new PaymentDemand(
                RefusalReason.valueOf(parts.group(1)),
                amount(parts.group(2)),
                amount(parts.group(3)),
                amount(parts.group(4)),
                amount(parts.group(5)),
                parts.group(6) == null ? null : SignedVoucher.parse(parts.group(6)));
    }

    private static Amount amount(String nanos) {
        return new Amount(Long.parseLong(nanos));
    }

    @Override
    public String toString() {
        return reason + "; price=" + price.nanos() + "; required=" + required.nanos() + "; charged=" + charged.nanos()
                + "; paid=" + paid.nanos() + (voucher == null ? "" : "; voucher=" + voucher);
    }
}
