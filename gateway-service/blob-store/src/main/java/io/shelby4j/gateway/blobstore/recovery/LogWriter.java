package io.shelby4j.gateway.blobstore.recovery;

import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.maintenance.MasterKeyRotation;
import io.shelby4j.gateway.blobstore.recovery.LogState.Copy;
import io.shelby4j.gateway.blobstore.recovery.LogState.Snapshot;
import io.shelby4j.host.Database;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Writes batches, and decides when a snapshot begins. */
public final class LogWriter {
    /** The smallest blob takes about as much disk as this many rows. */
    private static final int ROWS_PER_BLOB = 1000;

    private final Database database;
    private final LogStore store;
    private final MasterKeys masterKeys;
    private final MasterKeyRotation keyRotation;
    private final int snapshotRows;
    private final Set<String> withLargeRows;
    private final List<LoggedTable> tables;

    /**
     * @param snapshotRows how many rows of a snapshot one batch copies
     * @param withLargeRows the tables, other than the blob store's, of which only a few rows may be in memory at once
     */
    public LogWriter(
            Database database,
            LogStore store,
            MasterKeys masterKeys,
            MasterKeyRotation keyRotation,
            int snapshotRows,
            Set<String> withLargeRows) {
        this.withLargeRows = withLargeRows;
        this.database = database;
        this.store = store;
        this.masterKeys = masterKeys;
        this.keyRotation = keyRotation;
        this.snapshotRows = snapshotRows;
        this.tables = LoggedTable.all(database.jdbc());
    }

    /** Writes one batch, starting with the blob of this number, unless there is nothing to write. */
    void write(long number) {
        // This is checked before the transaction begins, so that it holds for every row that the transaction sees.
        boolean rotated = !needsRetiredKey() || keyRotation.remaining() == 0;
        database.inJdbcTransaction(jdbc -> {
            jdbc.sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ").update();
            LoggedTable.joinByIndex(jdbc);
            LogState state = LogState.read(jdbc);
            if (state.through() >= number) {
                throw new IllegalStateException("another gateway has taken over the log");
            }
            List<String> changed = jdbc.sql("SELECT DISTINCT table_name FROM log_changes")
                    .query((row, _) -> row.getString(1))
                    .list();
            Copy copy = state.copy();
            if (copy == null && isSnapshotDue(jdbc, state, !changed.isEmpty(), rotated)) {
                copy = new Copy(new Snapshot(number, 0, rotated ? currentKey() : null), "", List.of());
            }
            if (copy != null || !changed.isEmpty()) {
                writeBatch(jdbc, number, new LogState(state.through(), state.base(), copy), changed);
            }
        });
    }

    /** Whether the key file has a retired key that a recovery might need. */
    boolean needsRetiredKey() {
        if (!masterKeys.hasRetiredKeys()) {
            return false;
        }
        Snapshot base = LogState.read(database.jdbc()).base();
        return base == null || !currentKey().equals(base.soleKey());
    }

    /**
     * A snapshot is due once the log has grown by half the size of the last one. That keeps the log in proportion to
     * the database, and frees the space of deleted rows. Every 256 bytes count as a row, to allow for small objects
     * that are still stored inline.
     */
    private boolean isSnapshotDue(JdbcClient jdbc, LogState state, boolean anyChange, boolean rotated) {
        Snapshot base = state.base();
        if (base == null) {
            return anyChange || state.through() > 0;
        }
        if (rotated && !currentKey().equals(base.soleKey())) {
            return true;
        }
        return jdbc.sql("""
                SELECT coalesce(
                    (:anyChange OR sum(changes) > 0)
                    AND 2 * (sum(:rowsPerBlob + changes + size / 256) + (SELECT count(*) FROM log_changes)) >= :baseRows,
                    false)
                FROM log_blobs WHERE number >= :base
                """)
                .param("anyChange", anyChange)
                .param("rowsPerBlob", ROWS_PER_BLOB)
                .param("baseRows", base.rows())
                .param("base", base.first())
                .query(Boolean.class)
                .single();
    }

    private void writeBatch(JdbcClient jdbc, long number, LogState before, List<String> changed) {
        Batch batch = new Batch(store, database.jdbc(), number);
        LogState copied = copyMore(jdbc, before, batch);
        Snapshot base = copied.base() == null ? null : copied.base().followedBy(currentKey());
        // A snapshot that begins and ends in this batch has every change in it already.
        if (base == null || base.first() != number) {
            tables.stream()
                    .filter(table -> changed.contains(table.name()))
                    .forEach(table -> reader(jdbc, table, batch::addChanged).readChanged());
        }
        long through = batch.finish(base == null ? LogBlob.NO_BASE : base.first());
        if (base != null) {
            jdbc.sql("UPDATE dead_blobs SET logged = true WHERE NOT logged").update();
        }
        jdbc.sql("DELETE FROM log_changes").update();
        new LogState(through, base, copied.copy()).save(jdbc);
    }

    /** Copies more rows of the snapshot in progress, and makes it the base if that completes it. */
    private LogState copyMore(JdbcClient jdbc, LogState state, Batch batch) {
        Copy copy = state.copy();
        if (copy == null) {
            return state;
        }
        Snapshot snapshot = copy.snapshot().followedBy(currentKey());
        long room = snapshotRows;
        for (LoggedTable table : tables) {
            if (table.name().compareTo(copy.table()) < 0) {
                continue;
            }
            TableReader.Copied copied = reader(jdbc, table, batch::addCopied)
                    .readAfter(table.name().equals(copy.table()) ? copy.after() : List.of(), room);
            snapshot = snapshot.plus(copied.count());
            room -= copied.count();
            if (room == 0) {
                return new LogState(state.through(), state.base(), new Copy(snapshot, table.name(), copied.lastKey()));
            }
        }
        return new LogState(state.through(), snapshot, null);
    }

    private String currentKey() {
        return HexFormat.of().formatHex(masterKeys.currentPrefix());
    }

    /** An extent that has not been packed yet has its bytes in its row. */
    private TableReader reader(JdbcClient jdbc, LoggedTable table, Consumer<Rows> receiver) {
        return new TableReader(
                jdbc, table, table.name().equals("extents") || withLargeRows.contains(table.name()), receiver);
    }
}
