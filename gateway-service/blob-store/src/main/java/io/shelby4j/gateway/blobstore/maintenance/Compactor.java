package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.content.Slice;
import io.shelby4j.gateway.blobstore.content.StoredBlob;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Database;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Frees the space that deleted data takes in blobs that are still in use. It copies the live extents of a sparse blob into
 * other blobs, after which the collector deletes it. It also merges very small packs.
 *
 * <p>Extents are moved whole and their bytes never change, so a read or a copy that races with a move sees the same bytes in
 * either place, and bytes under a client's key are moved without that key. Nothing that it writes is sparse, and it merges
 * only many packs into one, so it cannot keep rewriting the same data.
 */
public final class Compactor {
    private static final Logger log = LoggerFactory.getLogger(Compactor.class);

    private static final int MAX_BLOBS_PER_ROUND = 64;

    /** Occasional small writes leave packs that are mostly padding. They are merged once there are this many. */
    private static final int TINY_PACKS_TO_MERGE = 16;

    private final Database database;
    private final ContentStore content;

    private record Candidate(StoredBlob blob, boolean pack, boolean sparse) {}

    /** Bytes of a blob, and the extents that share exactly those bytes. They go on sharing them after the move. */
    private record LiveRange(long offset, long length, List<Long> extents) {}

    public Compactor(Database database, ContentStore content) {
        this.database = database;
        this.content = content;
    }

    public void compact() {
        List<Candidate> candidates = database.jdbc()
                .sql("""
                SELECT is_pack, is_sparse, %s FROM blobs
                WHERE (is_sparse OR (is_pack AND size < 1048576)) AND EXISTS (SELECT FROM extents WHERE blob = name)
                ORDER BY random() LIMIT ?
                """.formatted(StoredBlob.COLUMNS))
                .param(MAX_BLOBS_PER_ROUND)
                .query((row, _) ->
                        new Candidate(StoredBlob.map(row), row.getBoolean("is_pack"), row.getBoolean("is_sparse")))
                .list();
        if (candidates.size() >= TINY_PACKS_TO_MERGE || candidates.stream().anyMatch(Candidate::sparse)) {
            Pack pack = new Pack(database, content.writer(), content.holds());
            candidates.forEach(candidate -> move(candidate, pack));
            pack.flush();
        }
    }

    /** A pack is read whole, since it can have thousands of ranges. Of any other blob, only the live ranges are read. */
    private void move(Candidate candidate, Pack pack) {
        StoredBlob old = candidate.blob();
        try (Hold hold = content.holds().open()) {
            hold.add(old.name());
            List<LiveRange> live = liveRanges(old);
            if (candidate.pack() && !live.isEmpty()) {
                read(old, 0, old.size())
                        .ifPresent(all -> live.forEach(range ->
                                pack.add(range.extents(), all.slice((int) range.offset(), (int) range.length()))));
                return;
            }
            for (LiveRange range : live) {
                if (range.length() <= Pack.CAPACITY_BYTES) {
                    read(old, range.offset(), range.length()).ifPresent(bytes -> pack.add(range.extents(), bytes));
                } else {
                    moveToOwnBlob(old, range, hold);
                }
            }
        }
    }

    private List<LiveRange> liveRanges(StoredBlob blob) {
        return database.jdbc()
                .sql("""
                SELECT blob_offset, length, array_agg(id) AS ids FROM extents WHERE blob = ?
                GROUP BY blob_offset, length ORDER BY blob_offset
                """)
                .param(blob.name())
                .query((row, _) -> new LiveRange(row.getLong("blob_offset"), row.getLong("length"), List.of((Long[])
                        row.getArray("ids").getArray())))
                .list();
    }

    /** Returns nothing if the bytes cannot be read now, so that one damaged blob does not hold up the others. */
    private Optional<ByteBuffer> read(StoredBlob blob, long offset, long length) {
        try (ContentStream stream = open(blob, offset, length)) {
            byte[] bytes = new byte[Math.toIntExact(length)];
            stream.readFully(bytes, 0, bytes.length);
            return Optional.of(ByteBuffer.wrap(bytes));
        } catch (NetworkException e) {
            log.warn("Leaving blob {} as it is: {}", blob.name(), e.getMessage());
            return Optional.empty();
        }
    }

    private void moveToOwnBlob(StoredBlob old, LiveRange range, Hold hold) {
        try (ContentStream stream = open(old, range.offset(), range.length())) {
            StoredBlob copy = content.writer().writeBlob(stream, range.length(), hold);
            Extents.move(
                    database.jdbc(),
                    copy,
                    range.extents(),
                    Collections.nCopies(range.extents().size(), 0L));
        } catch (NetworkException e) {
            log.warn("Leaving blob {} as it is: {}", old.name(), e.getMessage());
        }
    }

    private ContentStream open(StoredBlob blob, long offset, long length) {
        return content.reader().read(List.of(new Slice(Slice.whole(blob).extent(), offset, length)), null);
    }
}
