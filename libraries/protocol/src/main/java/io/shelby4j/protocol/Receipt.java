package io.shelby4j.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shelby4j.coding.Hash;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/**
 * What a provider signs once a slot's chunks are verified and durable. After the commit it is audited on those chunks.
 */
public record Receipt(Deployment deployment, BlobId blob, Slot slot, Hash root) {
    /**
     * The number of receipts that a commit needs: ten to read the blob, and two spare until the other slots are
     * rebuilt.
     */
    public static final int QUORUM = 12;

    private static final byte[] DOMAIN = "shelby4j::receipt::v1".getBytes(US_ASCII);
    private static final byte[] CLOSE_DOMAIN = "shelby4j::close::v1".getBytes(US_ASCII);

    /**
     * Returns what a receipt for an appendable blob has in place of the root. The chain learns such a blob's size only
     * when it is closed, and a root does not determine the size, so the providers sign for both.
     */
    public static Hash sizedRoot(Hash root, long size) {
        ByteBuffer message = ByteBuffer.allocate(CLOSE_DOMAIN.length + Long.BYTES + Hash.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(CLOSE_DOMAIN)
                .putLong(size)
                .put(root.toBytes());
        try {
            return Hash.of(MessageDigest.getInstance("SHA-256").digest(message.array()));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    /** The signed bytes: the domain, chain id (u8), contract, blob id (u64, little-endian), slot (u8) and root. */
    public byte[] message() {
        return ByteBuffer.allocate(DOMAIN.length + 1 + Address.BYTES + Long.BYTES + 1 + Hash.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(DOMAIN)
                .put((byte) deployment.chainId())
                .put(deployment.contract().toBytes())
                .putLong(blob.value())
                .put((byte) slot.index())
                .put(root.toBytes())
                .array();
    }
}
