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
 * How far the log has got, by the database's own record.
 *
 * @param through the last blob of the last whole batch, or 0
 * @param base the newest whole snapshot; without one, nothing that is written now could be recovered
 * @param copy the snapshot under way
 */
record LogState(
        long through, @Nullable Snapshot base, @Nullable Copy copy) {
    /**
     * @param first the blob that it begins in
     * @param soleKey the id of the one master key that a recovery from here would need, if one is known to be enough
     */
    record Snapshot(long first, long rows, @Nullable String soleKey) {
        Snapshot plus(long moreRows) {
            return new Snapshot(first, rows + moreRows, soleKey);
        }

        /** Once a blob that this key sealed has followed it. */
        Snapshot followedBy(String key) {
            return key.equals(soleKey) ? this : new Snapshot(first, rows, null);
        }
    }

    /** Goes on after this key of this table; an empty key is before the first. */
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

    /** Whoever saves a state has found the database to be as new as the log, so any refusal ends. */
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
