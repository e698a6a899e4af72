package io.shelby4j.storage;

import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.host.ThrottledLog;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.provider.ProviderException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Removes the chunks of blobs that were deleted or have expired, and of slots that were handed over.
 *
 * <p>A blob's chunks are removed only when the catalog records that the blob has ended. A blob's absence from the
 * catalog is not enough, because the catalog is empty while it is rebuilt. Neither is the local time, because the clock
 * may be wrong.
 */
final class GarbageCollector {
    private static final int EXPIRY_BATCH = 100;
    private static final Logger log = LoggerFactory.getLogger(GarbageCollector.class);

    private final HostedProviders providers;
    private final BlockingCatalog catalog;
    private final BlockingContract contract;
    private final HandoverRetention handoverRetention;
    private final ThrottledLog failureLog = new ThrottledLog(log, Level.WARN);
    private long sweptVersion;

    GarbageCollector(HostedProviders providers, BlockingCatalog catalog, BlockingContract contract) {
        this.providers = providers;
        this.catalog = catalog;
        this.contract = contract;
        this.handoverRetention = new HandoverRetention(catalog, contract);
        this.sweptVersion = catalog.version();
    }

    /** Removes the chunks of the blobs that have ended since the last round. */
    void sweepRecent() {
        long version = catalog.version();
        if (version > sweptVersion) {
            for (BlobId blob : catalog.endedBetween(sweptVersion, version)) {
                forEachProvider(provider -> provider.remove(blob));
            }
            sweptVersion = version;
        }
    }

    /**
     * Scans every volume for chunks that {@link #sweepRecent} misses: those of blobs that ended while the service was
     * down or while their chunks were arriving, and those of slots that were handed over.
     */
    void sweepAll() {
        forEachProvider(provider -> {
            provider.volume().scan(blobs -> removeUnneeded(provider, blobs));
            sweepDrafts(provider);
        });
    }

    /**
     * Asks the contract to end the blobs that have expired. Anyone may do so, and providers do it to free their space.
     */
    void expireDue() {
        List<BlobId> due = catalog.dueToExpire(contract.now(), EXPIRY_BATCH);
        if (!due.isEmpty()) {
            contract.as(providers.all().iterator().next().key()).expireBlobs(due);
        }
    }

    private void sweepDrafts(HostedProvider provider) throws IOException {
        for (BlobRecord blob : catalog.blobs(provider.blobsInDraft())) {
            if (blob.state().ended()) {
                provider.remove(blob.id());
            } else if (blob.state() == BlobRecord.State.READY) {
                provider.dropIdleDrafts(blob.id());
            }
        }
    }

    private void removeUnneeded(HostedProvider provider, Set<BlobId> ids) {
        if (!ids.isEmpty()) {
            List<BlobRecord> blobs = catalog.blobs(ids);
            blobs.stream().filter(blob -> blob.state().ended()).forEach(blob -> provider.remove(blob.id()));
            handoverRetention.safeToRemove(provider, blobs).forEach(provider::remove);
        }
    }

    /** One failing disk must not keep the others from being swept. */
    private void forEachProvider(HostedProviders.ProviderTask task) {
        for (HostedProvider provider : providers.all()) {
            try {
                provider.tasks().runUnlessHung(() -> task.run(provider));
            } catch (ProviderException | RejectedExecutionException e) {
                failureLog.log("Could not sweep volume {}: {}", provider.volume(), e.getMessage());
            }
        }
    }
}
