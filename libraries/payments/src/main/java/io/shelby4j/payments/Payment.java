package io.shelby4j.payments;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The payment header of a request: {@code channel=7; pass=0x…}, sometimes followed by {@code ; voucher=…} or {@code ;
 * statement}.
 *
 * @param pass the voucher key's signature of {@link #passMessage}. It authenticates the sender, which a voucher cannot
 *     do, because redeeming makes a voucher public. It is the same on every request, so the payee verifies it only
 *     once.
 * @param wantsStatement asks the payee to refuse the request, because a refusal reports the channel's totals
 */
public record Payment(
        ChannelId channel, Bytes pass, @Nullable SignedVoucher voucher, boolean wantsStatement) {
    /** The request header that holds {@link #toHeader()}. */
    public static final String HEADER = "Shelby-Payment";

    private static final byte[] DOMAIN = "shelby4j::pass::v1".getBytes(US_ASCII);
    private static final Pattern TEXT =
            Pattern.compile("channel=(\\d{1,18}); pass=(0x[0-9a-f]{128})(?:; voucher=([^\\s;]+))?(; statement)?");

    /**
     * Returns the bytes that a pass signs: the domain, the chain id (u8), the contract and the channel (u64,
     * little-endian).
     */
    public static byte[] passMessage(Deployment deployment, ChannelId channel) {
        return new BcsWriter()
                .raw(DOMAIN)
                .u8(deployment.chainId())
                .address(deployment.contract())
                .u64(channel.value())
                .toArray();
    }

    static Payment parse(@Nullable String header) {
        if (header == null) {
            throw new PaymentRefused(PaymentDemand.of(RefusalReason.NO_PAYMENT));
        }
        Matcher parts = TEXT.matcher(header);
        if (!parts.matches()) {
            throw new PaymentRefused(PaymentDemand.of(RefusalReason.MALFORMED_PAYMENT));
        }
        try {
            return new Payment(
                    new ChannelId(Long.parseLong(parts.group(1))),
                    Bytes.fromHex(parts.group(2)),
                    parts.group(3) == null ? null : SignedVoucher.parse(parts.group(3)),
                    parts.group(4) != null);
        } catch (IllegalArgumentException _) {
            throw new PaymentRefused(PaymentDemand.of(RefusalReason.MALFORMED_PAYMENT));
        }
    }

    public String toHeader() {
        return "channel=" + channel + "; pass=" + pass + (voucher == null ? "" : "; voucher=" + voucher)
                + (wantsStatement ? "; statement" : "");
    }

    /** Leaves the pass out. */
    @Override
    public String toString() {
        return "a payment through channel " + channel;
    }
}
