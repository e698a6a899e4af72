package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Committed;
import io.shelby4j.coding.Clay;
import io.shelby4j.gateway.blobstore.providers.ProviderLink;
import io.shelby4j.gateway.blobstore.providers.Providers;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.provider.WritePass;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Starts the writing of blobs that this gateway owns, and of those that others have registered. */
public final class BlobWriter {
    private final AccountKey owner;
    private final BlobRegistry registry;
    private final Providers providers;
    private final ChunksetPool pool;
    private final Clay clay;

    public BlobWriter(AccountKey owner, BlobRegistry registry, Providers providers, ChunksetPool pool, Clay clay) {
        this.owner = owner;
        this.registry = registry;
        this.providers = providers;
        this.pool = pool;
        this.clay = clay;
    }

    /** Registers a blob with its size alone, since its root is known only after its last byte has been encoded. */
    public BlobUpload begin(String name, long size, Instant expiresAt) {
        Committed<BlobRecord> registration = registry.register(name, size, expiresAt);
        return new BlobUpload(
                registration.value(), registry.account(), uploads(registration, WritePass.MAIN_DRAFT), pool, clay);
    }

    /**
     * Starts to relay the bytes of a blob that its owner registered with its root. The account first registers as a
     * gateway if it has not yet.
     *
     * @param withRoots whether every chunkset will come with its root. If not, the providers store this attempt
     *     separately from all others.
     */
    public RelayedUpload relay(BlobRecord blob, boolean withRoots) {
        if (blob.state() == BlobRecord.State.READY) {
            return new RelayedUpload(blob, registry.account(), null, pool, clay);
        }
        long version = registry.account().registerGateway().version();
        long draft =
                withRoots ? WritePass.MAIN_DRAFT : ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
        return new RelayedUpload(blob, registry.account(), uploads(new Committed<>(blob, version), draft), pool, clay);
    }

    boolean canOpen() {
        return registry.openBlobsEnabled();
    }

    BlobAppender open(String name, Instant expiresAt) {
        Committed<BlobRecord> registration = registry.open(name, expiresAt);
        registry.awaitInCatalog(registration);
        return new BlobAppender(
                registration,
                registry.account(),
                () -> uploads(registration, WritePass.MAIN_DRAFT),
                pool,
                clay.blockwise());
    }

    private SlotUploads uploads(Committed<BlobRecord> registration, long draft) {
        registry.awaitInCatalog(registration);
        List<ProviderLink> holders = providers.of(registration.value().group());
        return new SlotUploads(
                holders,
                slot -> holders.get(slot.index()).upload(registration, slot, owner, draft, registry.deployment()));
    }
}
