package io.shelby4j.gateway.objectstore.verification;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentReader;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.content.Slice;
import io.shelby4j.gateway.blobstore.content.StoredBlob;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Columns;
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.BlobRecord;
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
 * Checks each blob once, however many objects share it, and then goes through the objects. One that lies in a blob that
 * failed is tried by itself, since its own bytes may be among those that can still be read.
 */
public final class Verifier {
    private static final int PAGE = 1000;
    private static final int BLOBS_AT_ONCE = 4;

    private final Sql sql;
    private final ShelbyContract contract;
    private final ContentReader reader;
    private final BlobHolds holds;

    public enum Fault {
        /** The database lacks an extent, or the chain a blob. */
        MISSING,
        /** A blob's paid time has run out. */
        UNPAID,
        UNREADABLE
    }

    public record Problem(String bucket, String key, String versionId, Fault fault, String detail) {}

    /** Of object versions, delete markers apart. */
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

    public Verifier(Sql sql, ShelbyContract contract, ContentReader reader, BlobHolds holds) {
        this.sql = sql;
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
            Instant now = now();
            page.stream()
                    .gather(Gatherers.mapConcurrent(
                            BLOBS_AT_ONCE,
                            blob -> examine(Slice.whole(blob), now, read).map(_ -> blob.name())))
                    .forEach(name -> name.ifPresent(failed::add));
        }
        return failed;
    }

    /** An object that is deleted meanwhile has no problem. */
    private Optional<Finding> examine(Entry entry, boolean read) {
        try (Hold hold = holds.open()) {
            Optional<List<Slice>> slices = Extents.find(sql, entry.content(), 0, entry.size(), hold);
            Instant now = now();
            Optional<Finding> finding = slices.isEmpty()
                    ? Optional.of(new Finding(Fault.MISSING, "its extents do not cover its " + entry.size() + " bytes"))
                    : slices.get().stream()
                            .map(slice -> examine(slice, now, read))
                            .filter(Optional::isPresent)
                            .findFirst()
                            .orElse(Optional.empty());
            return finding.filter(_ -> sql.any(
                    "SELECT FROM objects WHERE bucket = $1 AND key = $2 AND rank = $3",
                    entry.bucketId(),
                    entry.key().getBytes(UTF_8),
                    entry.rank()));
        }
    }

    private Optional<Finding> examine(Slice slice, Instant now, boolean read) {
        if (!(slice.extent().place() instanceof Extent.InBlob(StoredBlob blob, long _))) {
            return readThrough(slice);
        }
        BlobRecord record = contract.blob(blob.commit().value()).block();
        if (record == null || !record.name().equals(blob.name().toString())) {
            return Optional.of(new Finding(Fault.MISSING, "blob " + blob.name() + " was deleted or has expired"));
        }
        if (!record.expiresAt().isAfter(now)) {
            return Optional.of(
                    new Finding(Fault.UNPAID, "blob " + blob.name() + " was paid for until " + record.expiresAt()));
        }
        return read ? readThrough(slice) : Optional.empty();
    }

    private Optional<Finding> readThrough(Slice slice) {
        try (ContentStream content = reader.read(List.of(slice), null)) {
            while (content.next() != null) {
                // Each piece is authenticated as it comes.
            }
            return Optional.empty();
        } catch (NetworkException | IllegalStateException e) {
            return Optional.of(new Finding(Fault.UNREADABLE, String.valueOf(e.getMessage())));
        }
    }

    private Instant now() {
        return requireNonNull(contract.now().block());
    }

    private List<StoredBlob> blobsAfter(UUID name) {
        return sql.list("SELECT " + StoredBlob.COLUMNS + """
                 FROM blobs WHERE name > $1 AND EXISTS (SELECT FROM extents WHERE blob = name) ORDER BY name LIMIT $2
                """, StoredBlob::from, name, PAGE);
    }

    private List<Entry> entriesAfter(Entry last) {
        return entriesAfter(last.bucketId(), last.key(), last.rank());
    }

    private List<Entry> entriesAfter(long bucketId, String key, long rank) {
        return sql.list("""
                SELECT bucket, (SELECT name FROM buckets WHERE id = bucket) AS name, key, rank, version_id, content, size,
                       held.bytes <> size OR held.unpacked > 0 AS doubtful, held.blobs
                FROM objects, LATERAL (
                    SELECT coalesce(sum(length), 0) AS bytes, count(*) - count(blob) AS unpacked,
                           coalesce(array_agg(blob) FILTER (WHERE blob IS NOT NULL), '{}') AS blobs
                    FROM extents WHERE extents.content = objects.content) held
                WHERE (bucket, key, rank) > ($1, $2, $3) AND content IS NOT NULL
                ORDER BY bucket, key, rank LIMIT $4
                """, Verifier::entry, bucketId, key.getBytes(UTF_8), rank, PAGE);
    }

    private static Entry entry(Columns row) {
        return new Entry(
                row.number("bucket"),
                row.text("name"),
                new String(row.bytes("key"), UTF_8),
                row.number("rank"),
                row.text("version_id"),
                row.uuid("content"),
                row.number("size"),
                row.flag("doubtful"),
                Arrays.asList(row.get("blobs", UUID[].class)));
    }
}
