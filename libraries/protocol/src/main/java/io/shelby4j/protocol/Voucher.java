package io.shelby4j.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** What a payer signs: the total that it has paid through a channel so far. A payee needs to keep only the highest. */
public record Voucher(Deployment deployment, ChannelId channel, Amount total) {
    private static final byte[] DOMAIN = "shelby4j::voucher::v1".getBytes(US_ASCII);

    /** The signed bytes: the domain, chain id (u8), contract, channel and total (both u64, little-endian). */
    public byte[] message() {
        return ByteBuffer.allocate(DOMAIN.length + 1 + Address.BYTES + 2 * Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(DOMAIN)
                .put((byte) deployment.chainId())
                .put(deployment.contract().toBytes())
                .putLong(channel.value())
                .putLong(total.nanos())
                .array();
    }
}
