package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.transfer.Run;
import io.shelby4j.host.BulkInsert;
import io.shelby4j.host.Columns;
import io.shelby4j.host.DatabaseException;
import io.shelby4j.host.Sql;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The table of extents. A content id names the bytes of one object version or one upload. */
public final class Extents {
    public static final BulkInsert.Table TABLE = new BulkInsert.Table("extents", """
        content uuid, part integer, start bigint, length bigint, blob uuid, blob_offset bigint, sealed_bytes bytea,
        customer_salt bytea, customer_offset bigint, run_start integer, run_rows integer
        """);

    private Extents() {}

    /** Sets the extents of one part. An object written in one request has the single part 0. */
    public static void add(Sql sql, UUID content, int part, List<Extent> extents) {
        BulkInsert rows = new BulkInsert(TABLE);
        add(rows, content, part, extents);
        rows.sendTo(sql);
    }

    /** @param rows for {@link #TABLE} */
    public static void add(BulkInsert rows, UUID content, int part, List<Extent> extents) {
        long start = 0;
        for (Extent extent : extents) {
            Extent.InBlob inBlob = extent.place() instanceof Extent.InBlob place ? place : null;
            Run run = inBlob == null ? null : inBlob.run();
            rows.add(
                    content,
                    part,
                    start,
                    extent.length(),
                    inBlob == null ? null : inBlob.blob().name(),
                    inBlob == null ? 0L : inBlob.offset(),
                    extent.place() instanceof Extent.Inline inline ? inline.encryptedBytes() : null,
                    extent.customerSalt(),
                    extent.customerOffset(),
                    run == null ? null : run.firstRow(),
                    run == null ? null : run.rows());
            start += extent.length();
        }
    }

    /**
     * Gives {@code to} extents for the same bytes as {@code from}. Returns the number of bytes, which is 0 if {@code
     * from} is gone.
     */
    public static long share(Sql sql, UUID from, UUID to) {
        return sql.first("""
                WITH shared AS (
                    INSERT INTO extents (
                        content, part, start, length, blob, blob_offset, sealed_bytes, customer_salt, customer_offset,
                        run_start, run_rows)
                    SELECT $2, part, start, length, blob, blob_offset, sealed_bytes, customer_salt, customer_offset,
                        run_start, run_rows
                    FROM extents WHERE content = $1
                    RETURNING length)
                SELECT coalesce(sum(length), 0)::bigint AS bytes FROM shared
                """, row -> row.number("bytes"), from, to).orElseThrow();
    }

    /** Lays the parts end to end, so that each extent's start counts from the beginning of the object. */
    public static void join(Sql sql, UUID content) {
        sql.defer("""
                UPDATE extents SET start = joined.start
                FROM (SELECT id, sum(length) OVER (ORDER BY part, start) - length AS start
                      FROM extents WHERE content = $1) joined
                WHERE extents.id = joined.id
                """, content);
    }

    public static void remove(Sql sql, UUID content) {
        sql.defer(releasing("content = $1"), content);
    }

    public static void removeParts(Sql sql, UUID content, List<Integer> parts) {
        sql.defer(releasing("content = $1 AND part = ANY($2)"), content, parts.toArray(Integer[]::new));
    }

    /** Whether adding an extent failed because its blob is gone, which happens to a writer that stalls for so long that its blob is taken over. */
    public static boolean lostTheirBlob(DatabaseException failure) {
        return failure.kind() == DatabaseException.Kind.CONSTRAINT
                && String.valueOf(failure.getMessage()).contains("extents_blob_fkey");
    }

    public static long countUnpacked(JdbcClient jdbc) {
        return jdbc.sql("SELECT count(*) FROM extents WHERE blob IS NULL")
                .query(Long.class)
                .single();
    }

    private static String releasing(String condition) {
        return "WITH gone AS (DELETE FROM extents WHERE " + condition + " RETURNING blob)"
                + " INSERT INTO releases (blob) SELECT DISTINCT blob FROM gone WHERE blob IS NOT NULL";
    }

    /**
     * Returns the slices from {@code start} up to {@code end}, and adds their blobs to the hold. Returns nothing if the
     * content has been deleted.
     */
    public static Optional<List<Slice>> find(Sql sql, UUID content, long start, long end, Hold hold) {
        if (start == end) {
            return Optional.of(List.of());
        }
        List<Slice> slices = sql.list(
                "SELECT extents.*, " + StoredBlob.COLUMNS + """
                 FROM extents LEFT JOIN blobs ON blobs.name = extents.blob
                WHERE content = $1 AND start < $3
                  AND start >= (SELECT max(start) FROM extents WHERE content = $1 AND start <= $2)
                ORDER BY start
                """,
                row -> placed(row).slice(start, end),
                content,
                start,
                end);
        slices.forEach(hold::add);
        return Optional.of(slices)
                .filter(_ -> slices.stream().mapToLong(Slice::length).sum() == end - start);
    }

    /**
     * Returns a join that adds the extent at an offset to each row of a query, for {@link #joinedIn} to read. A large inline
     * extent is left out, since no memory has been reserved for it yet.
     *
     * @param content an SQL expression, like {@code offset}
     */
    public static String joinAt(String content, String offset) {
        return """
        LEFT JOIN LATERAL (
            SELECT start, length, blob_offset, sealed_bytes, customer_salt, customer_offset, run_start, run_rows, %s
            FROM (SELECT * FROM extents WHERE content = %s AND start <= %s ORDER BY start DESC LIMIT 1) extents
                LEFT JOIN blobs ON blobs.name = extents.blob
            WHERE blob IS NOT NULL OR length <= 65536) extent ON true
        """.formatted(StoredBlob.COLUMNS, content, offset);
    }

    public static Optional<PlacedExtent> joinedIn(Columns row) {
        return row.orNull("start", Long.class) == null ? Optional.empty() : Optional.of(placed(row));
    }

    private static PlacedExtent placed(Columns row) {
        byte[] encrypted = row.orNull("sealed_bytes", byte[].class);
        Integer runStart = row.orNull("run_start", Integer.class);

        Extent extent = new Extent(
                encrypted == null
                        ? new Extent.InBlob(
                                StoredBlob.from(row),
                                row.number("blob_offset"),
                                runStart == null ? null : new Run(runStart, row.integer("run_rows")))
                        : new Extent.Inline(encrypted),
                row.number("length"),
                row.orNull("customer_salt", byte[].class),
                row.number("customer_offset"));
        return new PlacedExtent(extent, row.number("start"));
    }

    /** The ids of the blobs that hold the content, in the order of its bytes. */
    public static List<Long> blobIds(JdbcClient jdbc, UUID content) {
        return jdbc.sql("""
                SELECT blob_id FROM extents JOIN blobs ON name = blob WHERE content = ?
                GROUP BY blob_id ORDER BY min(start)
                """).param(content).query((row, _) -> row.getLong(1)).list();
    }

    /** Points each extent at the corresponding offset from this place, and queues the blobs that they leave for the collector. */
    public static void move(JdbcClient jdbc, Extent.InBlob place, List<Long> extents, List<Long> offsets) {
        Run run = place.run();
        jdbc.sql("""
                    WITH moved AS (
                        UPDATE extents
                        SET blob = ?, run_start = ?, run_rows = ?, blob_offset = ? + placed.blob_offset, sealed_bytes = NULL
                        FROM unnest(?::bigint[], ?::bigint[]) AS placed (id, blob_offset), extents AS was
                        WHERE extents.id = placed.id AND was.id = placed.id
                        RETURNING was.blob)
                    INSERT INTO releases (blob) SELECT DISTINCT blob FROM moved WHERE blob IS NOT NULL
                    """)
                .param(place.blob().name())
                .param(run == null ? null : run.firstRow())
                .param(run == null ? null : run.rows())
                .param(place.offset())
                .param(extents.toArray(Long[]::new))
                .param(offsets.toArray(Long[]::new))
                .update();
    }
}
