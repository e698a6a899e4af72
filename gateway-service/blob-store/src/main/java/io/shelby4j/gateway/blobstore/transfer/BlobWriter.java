package io.shelby4j.gateway.blobstore.transfer;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.aptos.NodeUnreachable;
import io.shelby4j.coding.Clay;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.providers.ProviderLink;
import io.shelby4j.gateway.blobstore.providers.Providers;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.provider.WritePass;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Starts the writing of blobs that this gateway owns, and of those that others have registered. */
public final class BlobWriter {
    private static final Logger log = LoggerFactory.getLogger(BlobWriter.class);

    /** For the chain, and then for the catalog. A registration that commits later is deleted by the collector, or expires. */
    private static final Duration REGISTRATION_LIMIT = Duration.ofSeconds(10);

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
    public BlobUpload begin(String name, long size, Instant expiresAt) {
        Committed<BlobRecord> registration = requireNonNull(account.registerBlob(
                        name, new BlobLayout(size, Encoding.COMPACT), null, expiresAt)
                .timeout(REGISTRATION_LIMIT, Mono.error(BlobWriter::unconfirmed))
                .doOnError(NodeUnreachable.class, e -> log.warn("Could not register blob {}: {}", name, e.getMessage()))
                .onErrorMap(NodeUnreachable.class, _ -> unconfirmed())
                .block());
        return new BlobUpload(registration.value(), account, uploads(registration, WritePass.MAIN_DRAFT), pool, clay);
    }

    /**
     * Takes the bytes of a blob that was registered with its root, and registers as a gateway first if need be.
     *
     * @param vouched whether every chunkset will come with its root; if not, the providers keep this attempt apart from all others
     */
    public RelayedUpload relay(BlobRecord blob, boolean vouched) {
        if (blob.state() == BlobRecord.State.READY) {
            return new RelayedUpload(blob, account, null, pool, clay);
        }
        long version = requireNonNull(account.registerGateway().block()).version();
        long draft =
                vouched ? WritePass.MAIN_DRAFT : ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
        return new RelayedUpload(blob, account, uploads(new Committed<>(blob, version), draft), pool, clay);
    }

    private SlotUploads uploads(Committed<BlobRecord> registration, long draft) {
        catalog.awaitVersion(registration.version(), REGISTRATION_LIMIT).block();
        List<ProviderLink> holders = providers.of(registration.value().group());
        return new SlotUploads(
                holders, slot -> holders.get(slot.index()).upload(registration, slot, owner, draft, deployment));
    }

    /** A client is told the same whether the chain's node refused the connection or never answered. */
    private static NetworkException unconfirmed() {
        return new NetworkException("the chain did not confirm the blob, so nothing was stored; try again later");
    }
}
