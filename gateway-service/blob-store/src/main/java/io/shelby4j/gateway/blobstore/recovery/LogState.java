package io.shelby4j.gateway.blobstore.recovery;

import io.shelby4j.protocol.BlobRecord;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * The log's progress, as the database records it.
 *
 * @param through the last blob of the last complete batch, or 0
 * @param base the newest complete snapshot; without one, nothing that is written now could be recovered
 * @param copy the snapshot that is in progress
 */
record LogState(
        long through, @Nullable Snapshot base, @Nullable Copy copy) {
    /**
     * A copy of every table, which can span several batches.
     *
     * @param first the number of the blob in which it begins
     * @param soleKey the id of the only master key that a recovery from here needs, if one key is known to be enough
     */
    record Snapshot(long first, long rows, @Nullable String soleKey) {
        Snapshot plus(long moreRows) {
            return new Snapshot(first, rows + moreRows, soleKey);
        }

        /** Returns this snapshot as it is after a blob encrypted with the given key has been added to the log. */
        Snapshot followedBy(String key) {
            return key.equals(soleKey) ? this : new Snapshot(first, rows, null);
        }
    }

    /**
     * A snapshot in progress, which continues after this key of this table. An empty key means the start of the table.
     */
    record Copy(Snapshot snapshot, String table, List<String> after) {}

    static LogState read(JdbcClient jdbc) {
        return jdbc.sql("SELECT * FROM log_state")
                .query((row, _) -> from(row))
                .optional()
                .orElse(new LogState(0, null, null));
    }

    private static LogState from(ResultSet row) throws SQLException {
        Snapshot copying = snapshot(row, "copy");
        return new LogState(
                row.getLong("through"),
                snapshot(row, "base"),
                copying == null
                        ? null
                        : new Copy(copying, row.getString("copy_table"), List.of((String[])
                                row.getArray("copy_after").getArray())));
    }

    private static @Nullable Snapshot snapshot(ResultSet row, String column) throws SQLException {
        Long first = row.getObject(column, Long.class);
        return first == null
                ? null
                : new Snapshot(first, row.getLong(column + "_rows"), row.getString(column + "_key"));
    }

    /** The first blob that is still needed. */
    long firstNeeded() {
        if (base != null) {
            return base.first();
        }
        return copy == null ? through + 1 : copy.snapshot().first();
    }

    /**
     * Also clears any refusal, because a state is saved only by a caller that has found the database to be up to date.
     */
    void save(JdbcClient jdbc) {
        jdbc.sql("INSERT INTO log_state DEFAULT VALUES ON CONFLICT DO NOTHING").update();
        jdbc.sql("""
                UPDATE log_state SET refusal = NULL, through = ?, base = ?, base_rows = ?, base_key = ?,
                    copy = ?, copy_rows = ?, copy_key = ?, copy_table = ?, copy_after = ?,
                    no_base_since = CASE WHEN ? THEN coalesce(no_base_since, now()) END
                """)
                .params(Arrays.<@Nullable Object>asList(
                        through,
                        base == null ? null : base.first(),
                        base == null ? null : base.rows(),
                        base == null ? null : base.soleKey(),
                        copy == null ? null : copy.snapshot().first(),
                        copy == null ? null : copy.snapshot().rows(),
                        copy == null ? null : copy.snapshot().soleKey(),
                        copy == null ? null : copy.table(),
                        copy == null ? null : copy.after().toArray(String[]::new),
                        base == null))
                .update();
    }

    /** Records a blob of the log as one that this database wrote. */
    static void enter(JdbcClient jdbc, BlobRecord blob, long changes) {
        jdbc.sql("""
                INSERT INTO log_blobs VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (name) DO UPDATE
                SET blob_id = excluded.blob_id, size = excluded.size, changes = excluded.changes,
                    expires_at = excluded.expires_at
                """)
                .params(
                        UUID.fromString(blob.name()),
                        LogStore.numberOf(blob),
                        blob.id().value(),
                        blob.layout().size(),
                        changes,
                        blob.expiresAt())
                .update();
    }
}
