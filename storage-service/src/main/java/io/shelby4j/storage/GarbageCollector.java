package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.provider.ProviderException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Removes the chunks of blobs that were deleted or have expired, and of slots that were handed over.
 *
 * <p>It acts only on the catalog's word that a blob has ended, never on a blob's absence or on its own clock: the
 * catalog may be empty while it is rebuilt, and a clock may be wrong.
 */
final class GarbageCollector {
    private static final int EXPIRY_BATCH = 100;
    private static final Logger log = LoggerFactory.getLogger(GarbageCollector.class);

    private final HostedProviders providers;
    private final Catalog catalog;
    private final ShelbyContract contract;
    private final HandoverRetention handoverRetention;
    private long sweptVersion;

    GarbageCollector(HostedProviders providers, Catalog catalog, ShelbyContract contract) {
        this.providers = providers;
        this.catalog = catalog;
        this.contract = contract;
        this.handoverRetention = new HandoverRetention(catalog, contract);
        this.sweptVersion = version();
    }

    /** Follows the blobs that ended since the last round. */
    void sweepRecent() {
        long version = version();
        if (version > sweptVersion) {
            for (BlobId blob : catalog.endedBetween(sweptVersion, version).toIterable()) {
                forEachProvider(provider -> provider.forget(blob));
            }
            sweptVersion = version;
        }
    }

    /** Walks the disks, for what ended while the service was down or while its chunks were arriving, and for what was handed over. */
    void sweepAll() {
        forEachProvider(provider -> {
            try {
                provider.volume().scan(blobs -> forgetUnwanted(provider, blobs));
                sweepDrafts(provider);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    /** Asks the contract to end the blobs whose time is up. Anyone may; providers want the space. */
    void expireDue() {
        ShelbyAccount account = contract.as(providers.all().iterator().next().key());
        List<BlobId> due = requireNonNull(contract.now()
                .flatMapMany(now -> catalog.dueToExpire(now, EXPIRY_BATCH))
                .collectList()
                .block());
        if (!due.isEmpty()) {
            account.expireBlobs(due).block();
        }
    }

    private void sweepDrafts(HostedProvider provider) throws IOException {
        for (BlobRecord blob : catalog.blobs(provider.blobsInDraft()).toIterable()) {
            if (blob.state().ended()) {
                provider.forget(blob.id());
            } else if (blob.state() == BlobRecord.State.READY) {
                provider.dropIdleDrafts(blob.id());
            }
        }
    }

    private void forgetUnwanted(HostedProvider provider, Set<BlobId> ids) {
        if (!ids.isEmpty()) {
            List<BlobRecord> blobs =
                    requireNonNull(catalog.blobs(ids).collectList().block());
            blobs.stream().filter(blob -> blob.state().ended()).forEach(blob -> provider.forget(blob.id()));
            handoverRetention.handedOver(provider, blobs).forEach(provider::forget);
        }
    }

    /** One failing disk must not keep the others from being swept. */
    private void forEachProvider(Consumer<HostedProvider> work) {
        for (HostedProvider provider : providers.all()) {
            try {
                provider.health()
                        .unlessHung(ProviderRoutes.onDisk(provider, () -> {
                            work.accept(provider);
                            return true;
                        }))
                        .block();
            } catch (ProviderException | RejectedExecutionException e) {
                log.warn("Could not sweep volume {}: {}", provider.volume(), e.getMessage());
            }
        }
    }

    private long version() {
        return requireNonNull(catalog.version().block());
    }
}
