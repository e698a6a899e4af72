package io.shelby4j.gateway.blobstore.transfer;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.coding.Clay;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.providers.Providers;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Piece;
import java.time.Duration;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/** Starts the reading of blobs. */
public final class BlobReader {
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(15);
    private static final Duration BEFORE_ASKING_THE_CHAIN = Duration.ofSeconds(1);

    private final Catalog catalog;
    private final ShelbyContract contract;
    private final Providers providers;
    private final ChunksetPool pool;
    private final Clay clay;
    private final HotCache cache;
    private final ReadCosts costs;
    private final Cache<BlobId, ReadSources> recent = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofSeconds(10))
            .build();

    public BlobReader(
            Catalog catalog,
            ShelbyContract contract,
            Providers providers,
            ChunksetPool pool,
            Clay clay,
            HotCache cache,
            ReadCosts costs) {
        this.costs = costs;
        this.cache = cache;
        this.catalog = catalog;
        this.contract = contract;
        this.providers = providers;
        this.pool = pool;
        this.clay = clay;
    }

    /** Reads from {@code start} up to {@code end}. The authenticator is given pieces that end at chunk boundaries. */
    public RangeRead read(Committed<BlobId> blob, long start, long end, Authenticator authenticator) {
        return read(blob.value(), () -> find(blob), start, end, new ReadStrategy.Tagged(authenticator));
    }

    /** Reads the {@link Piece#provable} pieces of a range, each followed by its proof. The caller has just found the blob alive. */
    public RangeRead readProved(BlobRecord blob, long start, long end) {
        return read(blob.id(), () -> blob, start, end, new ReadStrategy.Proved(blob));
    }

    private RangeRead read(BlobId id, Supplier<BlobRecord> blob, long start, long end, ReadStrategy form) {
        ReadSources sources = recent.getIfPresent(id);
        if (sources == null) {
            sources = new ReadSources(blob.get(), providers, cache, costs);
            recent.put(id, sources);
        }
        return new RangeRead(sources, new ChunksetDecoder(sources, pool, clay), start, end, form);
    }

    /** The indexer may have stopped just short of the commit, so a catalog that is late is raced against the chain. */
    private BlobRecord find(Committed<BlobId> blob) {
        Mono<BlobRecord> onChain = Mono.defer(() -> contract.blob(blob.value()))
                .delaySubscription(BEFORE_ASKING_THE_CHAIN)
                .filter(found -> found.state() == BlobRecord.State.READY)
                .onErrorComplete()
                .switchIfEmpty(Mono.never());
        return catalog.awaitVersion(blob.version(), CATALOG_WAIT)
                .then(catalog.blob(blob.value()))
                .or(onChain)
                .filter(found -> found.root() != null)
                .blockOptional()
                .orElseThrow(() -> new NetworkException("the catalog does not have blob " + blob.value() + " yet"));
    }
}
