package io.shelby4j.audit.own;

import static java.util.Objects.requireNonNull;

import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.provider.OperatorClient;
import io.shelby4j.provider.ProviderClient;
import java.time.Duration;
import java.util.BitSet;

/**
 * Blocking calls that repair one blob's slot at one of this operator's providers. They fail with a {@link
 * io.shelby4j.provider.ProviderException}.
 */
public final class OwnSlot {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final long SLOWEST_DISK_BYTES_PER_SECOND = 2 << 20;

    private final OperatorClient client;
    private final BlobLayout layout;

    OwnSlot(OperatorClient client, BlobLayout layout) {
        this.client = client;
        this.layout = layout;
    }

    /**
     * Starts or resumes the repair, and returns the chunksets whose chunks are missing or corrupt. The provider reads the
     * whole slot to find them, so the timeout grows with the slot's size.
     */
    public BitSet startRepair() {
        Duration timeout = TIMEOUT.plusSeconds(layout.slotBytes() / SLOWEST_DISK_BYTES_PER_SECOND);
        return requireNonNull(ProviderClient.withRetryAndTimeout(client.startRepair(), timeout)
                .block());
    }

    /** @param fetchedBytes how much was read from other providers to rebuild the chunk, for the provider's metrics */
    public void storeChunk(int chunkset, byte[] chunkWithProof, long fetchedBytes) {
        ProviderClient.withRetryAndTimeout(client.writeRebuilt(chunkset, chunkWithProof, fetchedBytes), TIMEOUT)
                .block();
    }

    /** Extends the copy of an open blob's slot. */
    public void append(long offset, byte[] blocks) {
        ProviderClient.withRetryAndTimeout(client.append(offset, blocks), TIMEOUT)
                .block();
    }

    /** Returns once every chunk of the slot is verified and durable. */
    public void finishRepair() {
        ProviderClient.withRetryAndTimeout(client.finishRepair(), TIMEOUT).block();
    }
}
