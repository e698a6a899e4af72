package io.shelby4j.gateway.blobstore.recovery;

import io.shelby4j.gateway.blobstore.WriteGate;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.BlobRecord;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Keeps the recovery log up to date with the database, but only while this is the database that wrote the log's newest
 * blob. Any other database is out of date. Changes made to it would be lost in the recovery that it needs, so its
 * gateways only serve reads.
 */
public final class RecoveryLog implements WriteGate, AutoCloseable {
    /** The name of the worker that writes the log, and of the lock that it and a recovery hold. */
    public static final String LOCK = "log";

    private static final Logger log = LoggerFactory.getLogger(RecoveryLog.class);
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(15);

    /** How far beyond one pause the log may lag before writers are slowed, and before it counts as behind. */
    private static final Duration THROTTLE_MARGIN = Duration.ofSeconds(10);

    private static final Duration ALARM_MARGIN = Duration.ofSeconds(20);

    private static final Duration TIME_TO_STOP = Duration.ofSeconds(20);
    private static final String NEVER_COMPARED = "This database is new, and the gateway cannot yet tell whether the"
            + " network holds the log of an earlier one. Check the chain and the catalog indexer.";

    private final Database database;
    private final LogStore store;
    private final LogWriter writer;
    private final Duration maxLag;
    private final LogThrottle throttle;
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
            @Nullable String refusal) {
        /** What is wrong with the log and what to do about it, if anything is wrong. */
        public @Nullable String alarm() {
            return state == State.BEHIND
                    ? ("The recovery log is %d s behind, so losing the database now would lose the changes made in that time."
                                    + " Run `shelby4j admin workers` to see whether the worker `log` is failing.")
                            .formatted(behind.toSeconds())
                    : refusal;
        }
    }

    /** @param pause the time between one batch and the next */
    public RecoveryLog(Database database, LogStore store, LogWriter writer, Duration pause) {
        this.database = database;
        this.store = store;
        this.writer = writer;
        this.maxLag = pause.plus(ALARM_MARGIN);
        this.throttle = new LogThrottle(pause.plus(THROTTLE_MARGIN), this::oldestChange, System::nanoTime);
    }

    static boolean isOwn(JdbcClient jdbc, BlobRecord blob) {
        return jdbc.sql("SELECT EXISTS (SELECT FROM log_blobs WHERE number = ? AND blob_id = ?)")
                .params(LogStore.numberOf(blob), blob.id().value())
                .query(Boolean.class)
                .single();
    }

    /**
     * Compares the database with the log before the first request. If the network cannot be reached, the last result
     * stands.
     */
    public void compareAtStart() {
        try {
            database.exclusively(LOCK, () -> compareWith(newest()));
        } catch (RuntimeException e) {
            log.warn("Cannot compare the database with the log on the network yet: {}", e.getMessage());
        }
        refusal().ifPresent(log::error);
    }

    /** Writes a batch, if this database may and anything has changed. The caller holds {@link #LOCK}. */
    public void writeBatch() {
        keeping = true;
        boolean succeeded = false;
        try {
            Optional<BlobRecord> newest = newest();
            if (compareWith(newest)) {
                writer.write(nextNumber(newest.map(LogStore::numberOf).orElse(0L)));
            }
            succeeded = true;
        } finally {
            throttle.batchEnded(succeeded);
            refusal();
        }
        if (!trusted) {
            throw new IllegalStateException(refusal().orElse(NEVER_COMPARED));
        }
    }

    /** For a replica that leaves the batch to another: it learns from the database whether it may take writes. */
    public void followOtherReplica() {
        keeping = true;
        refusal();
    }

    @Override
    public void pace() {
        // A gateway whose workers are turned off writes no batches, so there is nothing to wait for.
        Duration delay = keeping ? throttle.delay() : Duration.ZERO;
        if (delay.isPositive()) {
            try {
                Thread.sleep(delay);
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private Duration oldestChange() {
        return Duration.ofMillis(database.jdbc()
                .sql("SELECT coalesce(extract(epoch FROM now() - min(at)) * 1000, 0)::bigint FROM log_changes")
                .query(Long.class)
                .single());
    }

    private boolean hasRows(String table) {
        return database.jdbc()
                .sql("SELECT EXISTS (SELECT FROM " + table + ")")
                .query(Boolean.class)
                .single();
    }

    /**
     * Makes no query while the database is trusted. Otherwise it checks again, so that a recovery takes effect at once.
     */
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

    @Override
    public void requireOpen() {
        if (!isTrusted()) {
            throw new NetworkException("This gateway takes no writes until its database is known to be up to date."
                    + " Its operator can see why in its log, or at /admin/v1/upkeep.");
        }
    }

    /** Whether a recovery might still need a master key that is no longer the current one. */
    public boolean needsRetiredKey() {
        return writer.needsRetiredKey() && hasRows("log_blobs");
    }

    public Status status() {
        String refusal = refusal().orElse(null);
        return database.jdbc()
                .sql("""
                        SELECT count(*) AS blobs, coalesce(sum(size), 0)::bigint AS bytes,
                               coalesce(extract(epoch FROM now() - least(
                                   (SELECT min(at) FROM log_changes), (SELECT no_base_since FROM log_state))), 0)::bigint
                               AS behind
                        FROM log_blobs
                        """)
                .query((row, _) -> {
                    Duration behind = Duration.ofSeconds(Math.max(0, row.getLong("behind")));
                    State pace = behind.compareTo(maxLag) > 0 ? State.BEHIND : State.CURRENT;
                    return new Status(
                            refusal == null ? pace : State.REFUSED,
                            behind,
                            row.getLong("blobs"),
                            row.getLong("bytes"),
                            refusal);
                })
                .single();
    }

    /** Reads the result of the last comparison, which is stored in the database so that every replica learns of it. */
    private Optional<String> refusal() {
        Optional<String> refusal = database.jdbc()
                .sql("SELECT refusal FROM log_state")
                .query((row, _) -> Optional.ofNullable(row.getString(1)))
                .optional()
                .orElse(Optional.of(NEVER_COMPARED));
        trusted = refusal.isEmpty();
        return refusal;
    }

    private Optional<BlobRecord> newest() {
        return store.newest(LogState.read(database.jdbc()).through(), CATALOG_WAIT);
    }

    /** Records, and returns, whether this database may continue the log. */
    private boolean compareWith(Optional<BlobRecord> newest) {
        String refusal = newest.filter(blob -> !isOwn(database.jdbc(), blob))
                .map(RecoveryLog::olderThan)
                .orElse(null);
        database.jdbc().sql("""
                INSERT INTO log_state (refusal) SELECT :refusal::text
                WHERE NOT EXISTS (SELECT FROM log_state WHERE refusal IS NOT DISTINCT FROM :refusal::text)
                ON CONFLICT (only_row) DO UPDATE SET refusal = excluded.refusal
                """).param("refusal", refusal).update();
        return refusal == null;
    }

    /**
     * Returns the next blob's number. If a blob that the log needs has expired or been deleted, a new snapshot is
     * started.
     */
    private long nextNumber(long newest) {
        LogState state = LogState.read(database.jdbc());
        long first = state.firstNeeded();
        long last = Math.max(newest, state.through());
        if (store.count(first, last) < last - first + 1) {
            log.error("Part of the log is gone from the network; nothing can be recovered until a new snapshot ends");
            new LogState(last, null, null).save(database.jdbc());
        }
        return last + 1;
    }

    /**
     * A replica that has been writing the log tries to write a last batch, so that a clean stop leaves the log
     * complete.
     */
    @Override
    public void close() {
        if (!keeping || !trusted) {
            return;
        }
        Thread last = Thread.startVirtualThread(() -> {
            try {
                if (hasRows("log_changes")) {
                    database.inJdbcTransaction(transaction -> {
                        // A batch that is under way may not have the last changes, so this one waits for it.
                        Database.awaitTurn(transaction, LOCK);
                        writeBatch();
                    });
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
