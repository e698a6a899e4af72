package io.shelby4j.gateway.blobstore.recovery;

import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Database;
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.BlobRecord;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the log up with the database, but only while the database is the one that wrote the newest of it. Any other is
 * older, and what was done on it would be lost in the recovery that it needs, so its gateways only read.
 */
public final class RecoveryLog implements AutoCloseable {
    /** Whoever writes or replays the log holds this name. */
    static final String LOCK = "log";

    private static final Logger log = LoggerFactory.getLogger(RecoveryLog.class);
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(15);
    private static final Duration PROMISE = Duration.ofSeconds(60);
    private static final Duration TIME_TO_STOP = Duration.ofSeconds(5);
    private static final String NEVER_COMPARED = "This database is new, and the gateway cannot yet tell whether the"
            + " network holds the log of an earlier one. Check the chain and the catalog indexer.";

    private final Database database;
    private final LogStore store;
    private final LogWriter writer;
    private volatile boolean trusted;
    private volatile boolean keeping;

    public enum State {
        CURRENT,
        BEHIND,
        REFUSED
    }

    /**
     * @param behind the age of the oldest change that a recovery would lose
     * @param refusal why this database may not continue the log, and what to do
     */
    public record Status(
            State state,
            Duration behind,
            long blobs,
            long bytes,
            @Nullable String refusal) {}

    public RecoveryLog(Database database, LogStore store, LogWriter writer) {
        this.database = database;
        this.store = store;
        this.writer = writer;
    }

    static boolean isOwn(Sql sql, BlobRecord blob) {
        return sql.any(
                "SELECT FROM log_blobs WHERE number = $1 AND blob_id = $2",
                LogStore.numberOf(blob),
                blob.id().value());
    }

    /** Before the first request. If the network cannot be asked, the last verdict stands. */
    public void compareAtStart() {
        try {
            database.exclusively(LOCK, () -> judge(newest()));
        } catch (RuntimeException e) {
            log.warn("Cannot compare the database with the log on the network yet: {}", e.getMessage());
        }
        refusal().ifPresent(log::error);
    }

    /** One round: a batch, if this database may write one and has anything to say. */
    public void keep() {
        keeping = true;
        try {
            database.exclusively(LOCK, () -> {
                Optional<BlobRecord> newest = newest();
                if (judge(newest)) {
                    writer.write(settle(newest.map(LogStore::numberOf).orElse(0L)));
                }
            });
        } finally {
            refusal();
        }
        if (!trusted) {
            throw new IllegalStateException(refusal().orElse(NEVER_COMPARED));
        }
    }

    /** Costs nothing while all is well. Otherwise it looks again, so that a recovery takes effect at once. */
    private boolean isTrusted() {
        return trusted || refusal().isEmpty();
    }

    public Runnable whileTrusted(Runnable work) {
        return () -> {
            if (isTrusted()) {
                work.run();
            }
        };
    }

    public void requireTrusted() {
        if (!isTrusted()) {
            throw new NetworkException("This gateway takes no writes until its database is known to be up to date."
                    + " Its operator can see why in its log, or at /admin/v1/upkeep.");
        }
    }

    /** Whether a recovery might still need a master key that is no longer the current one. */
    public boolean needsRetiredKey() {
        return writer.needsRetiredKey() && database.sql().any("SELECT FROM log_blobs LIMIT 1");
    }

    public Status status() {
        String refusal = refusal().orElse(null);
        return database.sql()
                .first("""
                        SELECT count(*) AS blobs, coalesce(sum(size), 0)::bigint AS bytes,
                               coalesce(extract(epoch FROM now() - least(
                                   (SELECT min(at) FROM log_changes), (SELECT no_base_since FROM log_state))), 0)::bigint
                               AS behind
                        FROM log_blobs
                        """, row -> {
                    Duration behind = Duration.ofSeconds(Math.max(0, row.number("behind")));
                    State pace = behind.compareTo(PROMISE) > 0 ? State.BEHIND : State.CURRENT;
                    return new Status(
                            refusal == null ? pace : State.REFUSED,
                            behind,
                            row.number("blobs"),
                            row.number("bytes"),
                            refusal);
                })
                .orElseThrow();
    }

    /** The verdict is kept in the database, where the other gateways learn of it. */
    private Optional<String> refusal() {
        Optional<String> refusal = database.sql()
                .first("SELECT refusal FROM log_state", row -> Optional.ofNullable(row.orNull("refusal", String.class)))
                .orElse(Optional.of(NEVER_COMPARED));
        trusted = refusal.isEmpty();
        return refusal;
    }

    private Optional<BlobRecord> newest() {
        return store.newest(LogState.read(database.sql()).through(), CATALOG_WAIT);
    }

    /** Returns whether this database may continue the log. */
    private boolean judge(Optional<BlobRecord> newest) {
        String refusal = newest.filter(blob -> !isOwn(database.sql(), blob))
                .map(RecoveryLog::olderThan)
                .orElse(null);
        database.sql().update("""
                INSERT INTO log_state (refusal) SELECT $1::text
                WHERE NOT EXISTS (SELECT FROM log_state WHERE refusal IS NOT DISTINCT FROM $1::text)
                ON CONFLICT (only_row) DO UPDATE SET refusal = excluded.refusal
                """, refusal);
        return refusal == null;
    }

    /** Starts afresh if a blob that the log needs has expired or been deleted. Returns the next blob's number. */
    private long settle(long newest) {
        LogState state = LogState.read(database.sql());
        long first = state.firstNeeded();
        long last = Math.max(newest, state.through());
        if (store.count(first, last) < last - first + 1) {
            log.error("Part of the log is gone from the network; nothing can be recovered until a new snapshot ends");
            new LogState(last, null, null).save(database.sql());
        }
        return last + 1;
    }

    /** A gateway that has been keeping the log tries to leave it complete. */
    @Override
    public void close() {
        if (!keeping || !trusted) {
            return;
        }
        Thread last = Thread.startVirtualThread(() -> {
            try {
                if (database.sql().any("SELECT FROM log_changes LIMIT 1")) {
                    keep();
                }
            } catch (RuntimeException e) {
                log.warn("The last changes are in the database, and not yet in the log: {}", e.getMessage());
            }
        });
        try {
            last.join(TIME_TO_STOP);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        last.interrupt();
    }

    private static String olderThan(BlobRecord newest) {
        return "This database is empty or older than the log on the network, whose blob " + LogStore.numberOf(newest)
                + " was written at " + newest.createdAt()
                + ". The gateway takes no writes, deletes nothing, and cannot renew what it does not know of."
                + " Run `shelby4j recover` with this gateway's settings; see docs/gateway/recovery.md.";
    }
}
