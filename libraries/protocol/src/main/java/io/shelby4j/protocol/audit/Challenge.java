package io.shelby4j.protocol.audit;

import static io.shelby4j.coding.Merkle.SAMPLE_BYTES;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkProof;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Slot;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** One sample of one chunk, which its provider must show with a {@link ChunkProof}. */
public record Challenge(BlobId blob, Slot slot, int chunkset, int sample) {
    private static final byte[] DOMAIN = "shelby4j::sample::v1".getBytes(US_ASCII);

    public ByteRange range() {
        return new ByteRange(sample * SAMPLE_BYTES, (sample + 1) * SAMPLE_BYTES);
    }

    public boolean isProvedBy(byte[] proof, BlobRecord record) {
        Hash root = record.root();
        return root != null && new ChunkProof(record.layout(), chunkset, List.of(range())).leadsTo(root, slot, proof);
    }

    /**
     * What the provider signs: the domain, chain id (u8) and contract; the epoch, blob, slot, chunkset and sample (each
     * u64, little-endian); and the proof.
     */
    public byte[] message(Deployment deployment, long epoch, byte[] proof) {
        return ByteBuffer.allocate(DOMAIN.length + 1 + Address.BYTES + 5 * Long.BYTES + proof.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(DOMAIN)
                .put((byte) deployment.chainId())
                .put(deployment.contract().toBytes())
                .putLong(epoch)
                .putLong(blob.value())
                .putLong(slot.index())
                .putLong(chunkset)
                .putLong(sample)
                .put(proof)
                .array();
    }
}
