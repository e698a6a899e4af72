package io.shelby4j.chain;

import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Voucher;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A voucher with a signature that has not necessarily been verified. Its text form is {@code
 * chain.contract.channel.total.signature}.
 */
public record SignedVoucher(Voucher voucher, Bytes signature) {
    private static final Pattern TEXT =
            Pattern.compile("(\\d{1,3})\\.(0x[0-9a-f]{1,64})\\.(\\d{1,19})\\.(\\d{1,19})\\.(0x[0-9a-f]{128})");

    public static SignedVoucher sign(Voucher voucher, AccountKey voucherKey) {
        return new SignedVoucher(voucher, Bytes.of(voucherKey.sign(voucher.message())));
    }

    public static SignedVoucher parse(String text) {
        Matcher parts = TEXT.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException("a voucher looks like chain.contract.channel.total.signature");
        }
        Voucher voucher = new Voucher(
                new Deployment(Integer.parseInt(parts.group(1)), Address.of(parts.group(2))),
                new ChannelId(Long.parseLong(parts.group(3))),
                new Amount(Long.parseLong(parts.group(4))));
        return new SignedVoucher(voucher, Bytes.fromHex(parts.group(5)));
    }

    public Amount total() {
        return voucher.total();
    }

    /** Whether the voucher is for this channel, and was signed with the channel's voucher key. */
    public boolean isGenuine(Deployment deployment, Channel channel) {
        return voucher.equals(new Voucher(deployment, channel.id(), total()))
                && PublicKey.of(channel.voucherKey().toArray()).verifies(voucher.message(), signature.toArray());
    }

    @Override
    public String toString() {
        Deployment deployment = voucher.deployment();
        return deployment.chainId() + "." + deployment.contract() + "." + voucher.channel() + "." + total().nanos()
                + "." + signature;
    }
}
