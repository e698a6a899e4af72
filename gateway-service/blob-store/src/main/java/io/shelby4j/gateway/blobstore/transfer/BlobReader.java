package io.shelby4j.gateway.blobstore.transfer;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.shelby4j.chain.Committed;
import io.shelby4j.coding.Clay;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.providers.Providers;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Piece;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Starts the reading of blobs. */
public final class BlobReader {
    private final BlobRegistry registry;
    private final Providers providers;
    private final ChunksetPool pool;
    private final Clay clay;
    private final HotCache cache;
    private final ReadCosts costs;
    private final HeapBudget heap;
    private final Cache<BlobId, ReadSources> recent = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofSeconds(10))
            .build();

    public BlobReader(
            BlobRegistry registry,
            Providers providers,
            ChunksetPool pool,
            Clay clay,
            HotCache cache,
            ReadCosts costs,
            HeapBudget heap) {
        this.heap = heap;
        this.costs = costs;
        this.cache = cache;
        this.registry = registry;
        this.providers = providers;
        this.pool = pool;
        this.clay = clay;
    }

    /** Reads from {@code start} up to {@code end}. The authenticator is given pieces that end at chunk boundaries. */
    public RangeRead read(
            Committed<BlobId> blob,
            @Nullable Run run,
            long start,
            long end,
            Authenticator authenticator,
            ReadWindow window) {
        return read(
                blob.value(),
                () -> registry.find(blob),
                start,
                end,
                run == null ? new ReadStrategy.Tagged(authenticator) : new ReadStrategy.Appended(run, authenticator),
                window);
    }

    /**
     * Reads the {@link Piece#provable} pieces of a range, each followed by its proof. The caller must have just checked
     * that the blob has not been deleted.
     */
    public RangeRead readProved(BlobRecord blob, long start, long end) {
        return read(blob.id(), () -> blob, start, end, new ReadStrategy.Proved(blob), new ReadWindow(heap));
    }

    private RangeRead read(
            BlobId id, Supplier<BlobRecord> blob, long start, long end, ReadStrategy strategy, ReadWindow window) {
        ReadSources sources = recent.getIfPresent(id);
        if (sources == null) {
            sources = new ReadSources(blob.get(), providers, cache, costs);
            recent.put(id, sources);
        }
        return new RangeRead(
                sources,
                new ChunksetDecoder(
                        sources, pool, sources.blob().layout().encoding().variantOf(clay)),
                start,
                end,
                strategy,
                window);
    }
}
