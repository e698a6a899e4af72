package io.shelby4j.gateway.objectstore.verification;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.chain.BlockingContract;
import io.shelby4j.gateway.blobstore.append.Appends;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentReader;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.content.LiveSpan;
import io.shelby4j.gateway.blobstore.content.Slice;
import io.shelby4j.gateway.blobstore.content.StoredBlob;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.BlobRecord;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Gatherers;

/**
 * Checks each blob once, however many objects share it, and then goes through the objects. An object in a blob that
 * failed is checked by itself, since its own bytes may be in a part of the blob that can still be read.
 */
public final class Verifier {
    private static final int PAGE = 1000;
    private static final int BLOBS_AT_ONCE = 4;

    private final Database database;
    private final BlockingContract contract;
    private final ContentReader reader;
    private final BlobHolds holds;

    public enum Fault {
        /** The database lacks an extent, or the chain lacks a blob. */
        MISSING,
        /** A blob's paid time has run out. */
        UNPAID,
        UNREADABLE
    }

    public record Problem(String bucket, String key, String versionId, Fault fault, String detail) {}

    /** Counts object versions, and leaves out delete markers. */
    public record Totals(long objects, long bytes, long problems) {}

    private record Finding(Fault fault, String detail) {}

    /** @param doubtful whether its extents do not add up to its size, or some are still in the database */
    private record Entry(
            long bucketId,
            String bucket,
            String key,
            long rank,
            String versionId,
            UUID content,
            long size,
            boolean doubtful,
            List<UUID> blobs) {}

    public Verifier(Database database, BlockingContract contract, ContentReader reader, BlobHolds holds) {
        this.database = database;
        this.contract = contract;
        this.reader = reader;
        this.holds = holds;
    }

    /** @param read whether to read every byte, which is paid for like any read */
    public Totals verify(boolean read, Consumer<Problem> report) {
        Set<UUID> failed = failingBlobs(read);
        long objects = 0;
        long bytes = 0;
        long problems = 0;
        for (List<Entry> page = entriesAfter(0, "", 0); !page.isEmpty(); page = entriesAfter(page.getLast())) {
            for (Entry entry : page) {
                objects++;
                bytes += entry.size();
                boolean suspect = entry.doubtful() || entry.blobs().stream().anyMatch(failed::contains);
                Finding finding = suspect ? examine(entry, read).orElse(null) : null;
                if (finding != null) {
                    problems++;
                    report.accept(new Problem(
                            entry.bucket(), entry.key(), entry.versionId(), finding.fault(), finding.detail()));
                }
            }
        }
        return new Totals(objects, bytes, problems);
    }

    private Set<UUID> failingBlobs(boolean read) {
        Set<UUID> failed = new HashSet<>();
        for (List<StoredBlob> page = blobsAfter(new UUID(0, 0));
                !page.isEmpty();
                page = blobsAfter(page.getLast().name())) {
            Instant now = contract.now();
            page.stream()
                    .gather(Gatherers.mapConcurrent(
                            BLOBS_AT_ONCE,
                            blob -> examine(blob, liveSlices(blob, read), now).map(_ -> blob.name())))
                    .forEach(name -> name.ifPresent(failed::add));
        }
        return failed;
    }

    /** An object that is deleted during the check is not reported. */
    private Optional<Finding> examine(Entry entry, boolean read) {
        try (Hold hold = holds.open()) {
            Optional<List<Slice>> slices = Extents.find(database.sql(), entry.content(), 0, entry.size(), hold);
            Instant now = contract.now();
            Optional<Finding> finding = slices.isEmpty()
                    ? Optional.of(new Finding(Fault.MISSING, "its extents do not cover its " + entry.size() + " bytes"))
                    : slices.get().stream()
                            .map(slice -> examine(slice, now, read))
                            .filter(Optional::isPresent)
                            .findFirst()
                            .orElse(Optional.empty());
            return finding.filter(_ -> database.jdbc()
                    .sql("SELECT EXISTS (SELECT FROM objects WHERE bucket = ? AND key = ? AND rank = ?)")
                    .params(entry.bucketId(), entry.key().getBytes(UTF_8), entry.rank())
                    .query(Boolean.class)
                    .single());
        }
    }

    private Optional<Finding> examine(Slice slice, Instant now, boolean read) {
        return slice.extent().place() instanceof Extent.InBlob place
                ? examine(place.blob(), read ? List.of(slice) : List.of(), now)
                : readThrough(List.of(slice));
    }

    private List<Slice> liveSlices(StoredBlob blob, boolean read) {
        return read
                ? LiveSpan.of(database.jdbc(), blob, Appends.MAX_BYTES).stream()
                        .map(LiveSpan::slice)
                        .toList()
                : List.of();
    }

    private Optional<Finding> examine(StoredBlob blob, List<Slice> toRead, Instant now) {
        BlobRecord record = contract.blob(blob.commit().value()).orElse(null);
        if (record == null || !record.name().equals(blob.name().toString())) {
            return Optional.of(new Finding(Fault.MISSING, "blob " + blob.name() + " was deleted or has expired"));
        }
        if (!record.expiresAt().isAfter(now)) {
            return Optional.of(
                    new Finding(Fault.UNPAID, "blob " + blob.name() + " was paid for until " + record.expiresAt()));
        }
        return readThrough(toRead);
    }

    private Optional<Finding> readThrough(List<Slice> slices) {
        try (ContentStream content = reader.read(slices, null)) {
            while (content.next() != null) {
                // Each piece is authenticated as it comes.
            }
            return Optional.empty();
        } catch (NetworkException | IllegalStateException e) {
            return Optional.of(new Finding(Fault.UNREADABLE, String.valueOf(e.getMessage())));
        }
    }

    private List<StoredBlob> blobsAfter(UUID name) {
        return database.jdbc()
                .sql("SELECT " + StoredBlob.COLUMNS + """
                 FROM blobs WHERE name > ? AND EXISTS (SELECT FROM extents WHERE blob = name) ORDER BY name LIMIT ?
                """)
                .params(name, PAGE)
                .query((row, _) -> StoredBlob.map(row))
                .list();
    }

    private List<Entry> entriesAfter(Entry last) {
        return entriesAfter(last.bucketId(), last.key(), last.rank());
    }

    private List<Entry> entriesAfter(long bucketId, String key, long rank) {
        return database.jdbc()
                .sql("""
                SELECT bucket, (SELECT name FROM buckets WHERE id = bucket) AS name, key, rank, version_id, content, size,
                       held.bytes <> size OR held.unpacked > 0 AS doubtful, held.blobs
                FROM objects, LATERAL (
                    SELECT coalesce(sum(length), 0) AS bytes, count(*) - count(blob) AS unpacked,
                           coalesce(array_agg(blob) FILTER (WHERE blob IS NOT NULL), '{}') AS blobs
                    FROM extents WHERE extents.content = objects.content) held
                WHERE (bucket, key, rank) > (?, ?, ?) AND content IS NOT NULL
                ORDER BY bucket, key, rank LIMIT ?
                """)
                .params(bucketId, key.getBytes(UTF_8), rank, PAGE)
                .query((row, _) -> entry(row))
                .list();
    }

    private static Entry entry(ResultSet row) throws SQLException {
        return new Entry(
                row.getLong("bucket"),
                row.getString("name"),
                new String(row.getBytes("key"), UTF_8),
                row.getLong("rank"),
                row.getString("version_id"),
                row.getObject("content", UUID.class),
                row.getLong("size"),
                row.getBoolean("doubtful"),
                Arrays.asList((UUID[]) row.getArray("blobs").getArray()));
    }
}
