package io.shelby4j.gateway.blobstore.transfer;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.aptos.NodeUnreachable;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Slot;
import java.time.Duration;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * Registers blobs on the chain and finds them again. These calls need deadlines and races, so they are composed with
 * Reactor here and then waited for. The rest of the package is sequential.
 */
public final class BlobRegistry {
    private static final Logger log = LoggerFactory.getLogger(BlobRegistry.class);

    /** A registration that commits after this is deleted by the collector, or expires. */
    private static final Duration REGISTRATION_LIMIT = Duration.ofSeconds(10);

    private static final Duration CATALOG_WAIT = Duration.ofSeconds(15);
    private static final Duration BEFORE_ASKING_THE_CHAIN = Duration.ofSeconds(1);

    private static final int MAX_OPEN_CHUNKSETS = 100;

    private final ShelbyContract contract;
    private final ShelbyAccount account;
    private final Catalog catalog;

    public BlobRegistry(ShelbyContract contract, AccountKey owner, Catalog catalog) {
        this.contract = contract;
        this.account = contract.as(owner);
        this.catalog = catalog;
    }

    Deployment deployment() {
        return contract.deployment();
    }

    BlockingAccount account() {
        return new BlockingAccount(account);
    }

    Committed<BlobRecord> register(String name, long size, Instant expiresAt) {
        return requireNonNull(account.registerBlob(name, new BlobLayout(size, Encoding.COMPACT), null, expiresAt)
                .timeout(REGISTRATION_LIMIT, Mono.error(BlobRegistry::unconfirmed))
                .doOnError(NodeUnreachable.class, e -> log.warn("Could not register blob {}: {}", name, e.getMessage()))
                .onErrorMap(NodeUnreachable.class, _ -> unconfirmed())
                .block());
    }

    boolean openBlobsEnabled() {
        return requireNonNull(contract.openBlobsEnabled()
                .timeout(REGISTRATION_LIMIT, Mono.error(BlobRegistry::unconfirmed))
                .block());
    }

    /** No request waits for this, so it has no deadline: a registration that was given up on would go on costing money. */
    Committed<BlobRecord> open(String name, Instant expiresAt) {
        return requireNonNull(reservation()
                .flatMap(size -> account.openBlob(name, size, expiresAt))
                .block());
    }

    /** An open blob reserves at most an eighth of a typical group, so that reserved room cannot crowd out data. */
    private Mono<Long> reservation() {
        return catalog.providers()
                .map(provider -> provider.capacityBytes() / Slot.COUNT)
                .collectSortedList()
                .zipWith(contract.config(), (shares, config) -> {
                    long slotBytes = Math.min(
                            config.parameters().maxSlotBytes(), shares.isEmpty() ? 0 : shares.get(shares.size() / 2));
                    return (long) Math.clamp(slotBytes / 8 / BlobLayout.FULL_CHUNK_BYTES, 1, MAX_OPEN_CHUNKSETS)
                            * BlobLayout.CHUNKSET_BYTES;
                });
    }

    /** Waits until the catalog has the blob and its placement group. */
    void awaitInCatalog(Committed<BlobRecord> registration) {
        catalog.awaitVersion(registration.version(), REGISTRATION_LIMIT).block();
    }

    /**
     * Finds a blob that is committed or open. The indexer may have stopped just before the commit, so if the catalog is slow the chain
     * is asked too.
     */
    BlobRecord find(Committed<BlobId> blob) {
        Mono<BlobRecord> onChain = Mono.defer(() -> contract.blob(blob.value()))
                .delaySubscription(BEFORE_ASKING_THE_CHAIN)
                .filter(found -> found.state() == BlobRecord.State.READY || found.isOpen())
                .onErrorComplete()
                .switchIfEmpty(Mono.never());
        return catalog.awaitVersion(blob.version(), CATALOG_WAIT)
                .then(catalog.blob(blob.value()))
                .or(onChain)
                .filter(found -> found.root() != null || found.isOpen())
                .blockOptional()
                .orElseThrow(() -> new NetworkException("the catalog does not have blob " + blob.value() + " yet"));
    }

    /** A client is told the same whether the chain's node refused the connection or never answered. */
    private static NetworkException unconfirmed() {
        return new NetworkException("the chain did not confirm the blob, so nothing was stored; try again later");
    }
}
