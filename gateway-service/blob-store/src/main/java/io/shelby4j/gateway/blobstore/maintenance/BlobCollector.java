package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.BlobLayout;
import java.time.Duration;
import java.util.List;
import java.util.UUID;

/**
 * Deletes the blobs that no extent refers to, and marks as sparse those that are more than half unused. Deleting an extent adds a row
 * to the {@code releases} table, which queues its blob for review here.
 *
 * <p>The collector looks only at blobs that are recorded in this database, never at everything the account owns on the
 * chain, so a gateway that is started on an empty database deletes nothing. A dead blob stays on the chain until the
 * recovery log has recorded that it is dead, since a recovery would otherwise restore extents that refer to it.
 */
public final class BlobCollector {
    private static final int BATCH = 500;

    /** Blobs that nobody holds or appends to, and whose last release is older than the grace period. */
    private static final String SETTLED = """
            blob <> ALL (ARRAY(SELECT unnest(blobs) FROM holds WHERE until > now()))
            AND NOT EXISTS (SELECT FROM blob_leases WHERE blob_leases.blob = releases.blob)
            AND NOT EXISTS (SELECT FROM releases later
                            WHERE later.blob = releases.blob AND later.at > now() - :graceMillis * interval '1 ms')
            """;

    private final Database database;
    private final BlobHolds holds;
    private final Blobs blobs;
    private final Duration grace;
    private final boolean waitsForLog;

    public BlobCollector(Database database, BlobHolds holds, Blobs blobs, Duration grace, boolean waitsForLog) {
        this.database = database;
        this.holds = holds;
        this.blobs = blobs;
        this.grace = grace;
        this.waitsForLog = waitsForLog;
    }

    public void collect() {
        holds.publish();

        boolean more = true;
        while (more) {
            more = review() > 0;
            more |= delete("dead_blobs", waitsForLog ? "logged" : "true") == BATCH;
            more |= delete("log_blobs", "number < (SELECT base FROM log_state)") == BATCH;
        }
    }

    /**
     * This is one statement so that it sees one snapshot, in which every deleted extent has already queued its release.
     * If a new extent refers to a blob in the meantime, the foreign key makes the statement fail. One row of an appendable blob is not counted as unused, since a copy could need as much padding.
     */
    private long review() {
        return database.jdbc()
                .sql("""
                WITH due AS (
                    SELECT DISTINCT blob FROM (
                        SELECT blob FROM releases WHERE at <= now() - :graceMillis * interval '1 ms' AND %s
                        ORDER BY at LIMIT :batch) oldest),
                reviewed AS (DELETE FROM releases WHERE blob IN (SELECT blob FROM due)),
                live AS (
                    SELECT blob, (SELECT coalesce(sum(length), 0) FROM (
                        SELECT DISTINCT blob_offset, length FROM extents WHERE extents.blob = due.blob) ranges) AS bytes
                    FROM due),
                sparse AS (
                    UPDATE blobs SET is_sparse = true FROM live
                    WHERE name = live.blob AND bytes > 0
                                AND 2 * bytes < size - CASE WHEN is_appendable THEN :rowBytes ELSE 0 END),
                dead AS (DELETE FROM blobs USING live WHERE name = live.blob AND bytes = 0 RETURNING name),
                queued AS (INSERT INTO dead_blobs SELECT name FROM dead)
                SELECT count(*) AS reviewed FROM due
                """.formatted(SETTLED))
                .param("graceMillis", grace.toMillis())
                .param("batch", BATCH)
                .param("rowBytes", BlobLayout.ROW_BYTES)
                .query(Long.class)
                .single();
    }

    private int delete(String table, String condition) {
        List<UUID> names = database.jdbc()
                .sql("SELECT name FROM " + table + " WHERE " + condition + " LIMIT " + BATCH)
                .query((row, _) -> row.getObject(1, UUID.class))
                .list();
        if (!names.isEmpty()) {
            blobs.delete(names);
            database.jdbc()
                    .sql("DELETE FROM " + table + " WHERE name = ANY(?)")
                    .param(names.toArray(UUID[]::new))
                    .update();
        }
        return names.size();
    }
}
