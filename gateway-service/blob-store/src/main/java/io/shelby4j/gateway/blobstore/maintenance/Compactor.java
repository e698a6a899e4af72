package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.gateway.blobstore.append.BlobLeases;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.content.LiveSpan;
import io.shelby4j.gateway.blobstore.content.StoredBlob;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Database;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies the live extents of a blob into other blobs, after which the collector deletes it. That one remedy serves for a blob that is mostly deleted data, for many that are very small, and for an open blob that nobody will commit: its writer has died, it could not gather its receipts, or it was found open by a recovery.
 *
 * <p>Extents are moved whole and their bytes never change, so a read or a copy that races with a move sees the same bytes in
 * either place, and bytes under a client's key are moved without that key. What it writes is smaller than what it frees, and it merges
 * only many packs into one, so it cannot keep rewriting the same data.
 */
public final class Compactor {
    private static final Logger log = LoggerFactory.getLogger(Compactor.class);

    private static final int MAX_BLOBS_PER_ROUND = 64;

    /** Occasional small writes leave packs that are mostly padding. They are merged once there are this many. */
    private static final int TINY_PACKS_TO_MERGE = 16;

    private final Database database;
    private final ContentStore content;
    private final BlobLeases leases;

    private record Candidate(StoredBlob blob, boolean urgent) {}

    public Compactor(Database database, ContentStore content, BlobLeases leases) {
        this.leases = leases;
        this.database = database;
        this.content = content;
    }

    public void compact() {
        leases.endExpired();
        List<Candidate> candidates = database.jdbc()
                .sql("""
                SELECT is_sparse OR is_open AS urgent, %s FROM blobs
                WHERE (is_sparse OR (is_pack AND size < 1048576)) AND EXISTS (SELECT FROM extents WHERE blob = name)
                    AND NOT EXISTS (SELECT FROM blob_leases WHERE blob = name)
                        ORDER BY is_open DESC, random() LIMIT ?
                """.formatted(StoredBlob.COLUMNS))
                .param(MAX_BLOBS_PER_ROUND)
                .query((row, _) -> new Candidate(StoredBlob.map(row), row.getBoolean("urgent")))
                .list();
        if (candidates.size() >= TINY_PACKS_TO_MERGE || candidates.stream().anyMatch(Candidate::urgent)) {
            Pack pack = new Pack(database, content.writer(), content.holds());
            candidates.forEach(candidate -> move(candidate.blob(), pack));
            pack.flush();
        }
    }

    /** A span that cannot be moved now is left, so that one damaged blob does not hold up the others. */
    private void move(StoredBlob old, Pack pack) {
        try (Hold hold = content.holds().open()) {
            hold.add(old.name());
            for (LiveSpan span : LiveSpan.of(database.jdbc(), old, Pack.CAPACITY_BYTES)) {
                byte[] bytes;
                try (ContentStream stream = content.reader().read(List.of(span.slice()), null)) {
                    if (span.length() > Pack.CAPACITY_BYTES) {
                        List<Long> extents = span.ranges().getFirst().extents();
                        Extents.move(
                                database.jdbc(),
                                content.writer().writeBlob(stream, span.length(), hold),
                                extents,
                                Collections.nCopies(extents.size(), 0L));
                        continue;
                    }
                    bytes = new byte[(int) span.length()];
                    stream.readFully(bytes, 0, bytes.length);
                } catch (NetworkException e) {
                    log.warn("Leaving part of blob {} as it is: {}", old.name(), e.getMessage());
                    continue;
                }
                for (LiveSpan.Range range : span.ranges()) {
                    pack.add(range.extents(), ByteBuffer.wrap(bytes, (int) range.offset(), (int) range.length()));
                }
            }
        }
    }
}
