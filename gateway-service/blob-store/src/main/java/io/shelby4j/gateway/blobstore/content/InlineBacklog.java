package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Database;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Bounds the bytes of small objects that wait in the database to be packed, by making writers wait for the packer.
 *
 * <p>Those bytes are also copied to the recovery log, so a large backlog puts the log behind. Above a soft limit, writers
 * therefore queue until the packer has made room. If the packer makes no progress at all, as when the chain is down, waiting
 * would not help. Writes then go on at full speed until a hard limit, beyond which they are refused.
 *
 * <p>The backlog is shared by all replicas. Each one measures it now and then, and adds its own writes in between.
 */
public final class InlineBacklog {
    /** Each row counts as this many bytes more than its content, so that a flood of tiny objects is bounded too. */
    private static final int ROW_BYTES = 512;

    private static final Duration POLL_INTERVAL = Duration.ofMillis(50);

    /** A backlog that is not being packed can be large, and so is slow to measure. */
    private static final Duration STALLED_POLL_INTERVAL = Duration.ofSeconds(1);

    private static final long LIGHT_LOAD_BYTES_PER_SECOND = 256 << 10;
    private static final Duration LIGHT_LOAD_BURST = Duration.ofSeconds(10);

    private final Database database;
    private final Limits limits;

    /** Guards the fields below. It is fair, so that waiting writers are admitted in order. */
    private final ReentrantLock turn = new ReentrantLock(true);

    private long measuredBytes;
    private long addedBytes;
    private long measuredNanos = System.nanoTime();
    private long progressNanos = measuredNanos;

    private volatile boolean networkFull;

    /** When the bytes that were admitted lately would have arrived at {@link #LIGHT_LOAD_BYTES_PER_SECOND}. Changed only with {@link #turn}. */
    private volatile long lightLoadNanos = measuredNanos;

    /**
     * @param stall how long the backlog must fail to shrink before the packer counts as stalled
     * @param queueTimeout how long a writer may wait behind others
     */
    public record Limits(long softBytes, long hardBytes, Duration stall, Duration queueTimeout) {
        /** The soft limit lets two packs be written at once, while a batch of the recovery log stays within a few blobs. */
        public static final Limits DEFAULT =
                new Limits(24L << 20, 2L << 30, Duration.ofSeconds(10), Duration.ofSeconds(30));
    }

    public InlineBacklog(Database database, Limits limits) {
        this.database = database;
        this.limits = limits;
    }

    /** While the network has no room, nothing more is accepted, since the database must not become the store. */
    public void setNetworkFull(boolean full) {
        networkFull = full;
    }

    /** Whether this replica has lately stored so much inline that larger objects should bypass the database. */
    boolean isUnderLoad() {
        return lightLoadNanos - System.nanoTime() > LIGHT_LOAD_BURST.toNanos();
    }

    /** Returns once this many bytes may be stored inline, or throws a {@link NetworkException}. */
    void admit(long bytes) {
        if (networkFull) {
            throw new NetworkException(
                    NetworkException.Kind.FULL, "Storage is full: the network has no room for small objects");
        }
        try {
            if (!turn.tryLock(limits.queueTimeout().toNanos(), TimeUnit.NANOSECONDS)) {
                throw overloaded();
            }
            try {
                awaitRoom();
                addedBytes += bytes + ROW_BYTES;
                long now = System.nanoTime();
                lightLoadNanos = now
                        + Math.clamp(lightLoadNanos - now, 0, LIGHT_LOAD_BURST.toNanos())
                        + TimeUnit.SECONDS.toNanos(bytes) / LIGHT_LOAD_BYTES_PER_SECOND;
            } finally {
                turn.unlock();
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new NetworkException("the request was cancelled");
        }
    }

    private void awaitRoom() throws InterruptedException {
        boolean stale = isOver(limits.softBytes())
                && hasPassed(isStalled() ? STALLED_POLL_INTERVAL : POLL_INTERVAL, measuredNanos);
        if (stale || addedBytes >= limits.softBytes() / 8) {
            measure();
        }
        while (isOver(limits.softBytes()) && !isStalled()) {
            Thread.sleep(POLL_INTERVAL);
            measure();
        }
        if (isOver(limits.hardBytes())) {
            throw overloaded();
        }
    }

    private void measure() {
        long bytes = database.sql()
                .first(
                        "SELECT coalesce(sum(length + $1), 0)::bigint AS bytes FROM extents WHERE blob IS NULL",
                        row -> row.number("bytes"),
                        ROW_BYTES)
                .orElseThrow();
        measuredNanos = System.nanoTime();
        if (measuredBytes < limits.softBytes() || bytes < measuredBytes) {
            progressNanos = measuredNanos;
        }
        measuredBytes = bytes;
        addedBytes = 0;
    }

    private boolean isOver(long limit) {
        return measuredBytes + addedBytes >= limit;
    }

    private boolean isStalled() {
        return measuredBytes >= limits.softBytes() && hasPassed(limits.stall(), progressNanos);
    }

    private static boolean hasPassed(Duration time, long sinceNanos) {
        return System.nanoTime() - sinceNanos >= time.toNanos();
    }

    private static NetworkException overloaded() {
        return new NetworkException(
                NetworkException.Kind.OVERLOADED, "too many small objects are waiting to be written to the network");
    }
}
