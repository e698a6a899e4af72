package io.shelby4j.gateway.nativeapi;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import reactor.core.publisher.Mono;

/** Finds blobs in the catalog, for a client that may have changed them on the chain a moment ago. */
final class BlobLookup {
    private static final Duration CATCH_UP_LIMIT = Duration.ofSeconds(2);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(5);

    private final Catalog catalog;
    private final ShelbyContract contract;
    private final Clock clock;
    private volatile Duration chainAhead = Duration.ZERO;
    private volatile long nextTryNanos = System.nanoTime();

    BlobLookup(Catalog catalog, ShelbyContract contract, Clock clock) {
        this.catalog = catalog;
        this.contract = contract;
        this.clock = clock;
    }

    /**
     * Returns the catalog, after a short wait for it to catch up with the chain. If the chain or the indexer is down,
     * the catalog is returned as it is, so that reads can go on.
     */
    Catalog current() {
        if (System.nanoTime() - nextTryNanos >= 0) {
            contract.node()
                    .head()
                    .doOnNext(head -> chainAhead = Duration.between(clock.instant(), head.time()))
                    .flatMap(head -> catalog.awaitVersion(head.version(), CATCH_UP_LIMIT))
                    .timeout(CATCH_UP_LIMIT)
                    .doOnError(_ -> nextTryNanos = System.nanoTime() + PAUSE_AFTER_FAILURE.toNanos())
                    .onErrorComplete()
                    .block();
        }
        return catalog;
    }

    /** Estimates the chain's time from the offset that the last call of {@link #current} measured. */
    Instant now() {
        return clock.instant().plus(chainAhead);
    }

    BlobRecord readable(Address owner, String name) {
        // No name has a NUL, and PostgreSQL refuses to look for one.
        return readable(name.indexOf(0) < 0 ? current().blob(owner, name) : Mono.empty())
                .orElseThrow(() -> notFound(owner, name));
    }

    /**
     * A client that knows an id has already asked the chain, so the catalog is made to catch up only if it lacks the
     * blob.
     */
    BlobRecord readable(BlobId id) {
        return readable(catalog.blob(id))
                .or(() -> readable(current().blob(id)))
                .orElseThrow(() ->
                        new NativeApiException(404, "blob_not_found", "blob " + id + " is not written, or has ended"));
    }

    /** Finds a blob on the chain, whether or not it has been committed. */
    BlobRecord registered(Address owner, String name) {
        return contract.blob(owner, name).blockOptional().orElseThrow(() -> notFound(owner, name));
    }

    private Optional<BlobRecord> readable(Mono<BlobRecord> lookup) {
        return lookup.blockOptional()
                .filter(blob -> blob.state() == BlobRecord.State.READY
                        && blob.expiresAt().isAfter(now()));
    }

    private static NativeApiException notFound(Address owner, String name) {
        return new NativeApiException(
                404, "blob_not_found", "account " + owner.brief() + " has no blob named '" + name + "'");
    }
}
