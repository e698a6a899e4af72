package io.shelby4j.gateway.blobstore.recovery;

import io.shelby4j.host.Columns;
import io.shelby4j.host.Sql;
import java.util.List;
import org.jspecify.annotations.Nullable;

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

    static LogState read(Sql sql) {
        return sql.first("SELECT * FROM log_state", LogState::from).orElse(new LogState(0, null, null));
    }

    private static LogState from(Columns row) {
        Snapshot copying = snapshot(row, "copy");
        return new LogState(
                row.number("through"),
                snapshot(row, "base"),
                copying == null
                        ? null
                        : new Copy(copying, row.text("copy_table"), List.of(row.get("copy_after", String[].class))));
    }

    private static @Nullable Snapshot snapshot(Columns row, String column) {
        Long first = row.orNull(column, Long.class);
        return first == null
                ? null
                : new Snapshot(first, row.number(column + "_rows"), row.orNull(column + "_key", String.class));
    }

    /** The first blob that is still needed. */
    long firstNeeded() {
        if (base != null) {
            return base.first();
        }
        return copy == null ? through + 1 : copy.snapshot().first();
    }

    /** Whoever saves a state has found the database to be as new as the log, so any refusal ends. */
    void save(Sql sql) {
        sql.update("INSERT INTO log_state DEFAULT VALUES ON CONFLICT DO NOTHING");
        sql.update(
                """
                UPDATE log_state SET refusal = NULL, through = $1, base = $2, base_rows = $3, base_key = $4,
                    copy = $5, copy_rows = $6, copy_key = $7, copy_table = $8, copy_after = $9,
                    no_base_since = CASE WHEN $10 THEN coalesce(no_base_since, now()) END
                """,
                through,
                base == null ? null : base.first(),
                base == null ? null : base.rows(),
                base == null ? null : base.soleKey(),
                copy == null ? null : copy.snapshot().first(),
                copy == null ? null : copy.snapshot().rows(),
                copy == null ? null : copy.snapshot().soleKey(),
                copy == null ? null : copy.table(),
                copy == null ? null : copy.after().toArray(String[]::new),
                base == null);
    }
}
