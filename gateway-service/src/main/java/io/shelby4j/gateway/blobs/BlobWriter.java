package io.shelby4j.gateway.blobs;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.coding.Clay;
import io.shelby4j.gateway.providers.ProviderLink;
import io.shelby4j.gateway.providers.Providers;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Encoding;
import java.time.Instant;
import java.util.List;

/** Starts the writing of blobs that this gateway owns. */
public final class BlobWriter {
    private final AccountKey owner;
    private final ShelbyAccount account;
    private final Deployment deployment;
    private final Catalog catalog;
    private final Providers providers;
    private final ChunksetPool pool;
    private final Clay clay;

    public BlobWriter(
            AccountKey owner,
            ShelbyAccount account,
            Deployment deployment,
            Catalog catalog,
            Providers providers,
            ChunksetPool pool,
            Clay clay) {
        this.owner = owner;
        this.account = account;
        this.deployment = deployment;
        this.catalog = catalog;
        this.providers = providers;
        this.pool = pool;
        this.clay = clay;
    }

    /** Registers a blob by its size alone; its root is known only once its last byte has passed through. */
    public Dispersal begin(String name, long size, Instant expiresAt) {
        Committed<BlobRecord> registration =
                requireNonNull(account.registerBlob(name, new BlobLayout(size, Encoding.COMPACT), null, expiresAt)
                        .block());
        catalog.awaitVersion(registration.version(), BlobReader.CATALOG_WAIT).block();
        List<ProviderLink> holders = providers.of(registration.value().group());
        SlotUploads uploads = new SlotUploads(
                holders, slot -> holders.get(slot.index()).upload(registration, slot, owner, deployment));
        return new Dispersal(registration.value(), account, uploads, pool, clay);
    }
}
