package io.shelby4j.gateway.blobs;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.Committed;
import io.shelby4j.coding.Clay;
import io.shelby4j.gateway.providers.NetworkException;
import io.shelby4j.gateway.providers.Providers;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import java.time.Duration;

/** Starts the reading of blobs. */
public final class BlobReader {
    static final Duration CATALOG_WAIT = Duration.ofSeconds(15);

    private final Catalog catalog;
    private final Providers providers;
    private final ChunksetPool pool;
    private final Clay clay;
    private final Cache<BlobId, Sources> recent = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofSeconds(10))
            .build();

    public BlobReader(Catalog catalog, Providers providers, ChunksetPool pool, Clay clay) {
        this.catalog = catalog;
        this.providers = providers;
        this.pool = pool;
        this.clay = clay;
    }

    /** Reads from {@code start} up to {@code end}. The authenticator is given pieces that end at chunk boundaries. */
    public Retrieval read(Committed<BlobId> blob, long start, long end, Authenticator authenticator) {
        Sources sources = recent.getIfPresent(blob.value());
        if (sources == null) {
            sources = new Sources(find(blob), providers);
            recent.put(blob.value(), sources);
        }
        return new Retrieval(sources, new Rebuilder(sources, pool, clay), start, end, authenticator);
    }

    private BlobRecord find(Committed<BlobId> blob) {
        return catalog.awaitVersion(blob.version(), CATALOG_WAIT)
                .then(catalog.blob(blob.value()))
                .filter(found -> found.root() != null)
                .blockOptional()
                .orElseThrow(() -> new NetworkException("the catalog does not have blob " + blob.value() + " yet"));
    }
}
