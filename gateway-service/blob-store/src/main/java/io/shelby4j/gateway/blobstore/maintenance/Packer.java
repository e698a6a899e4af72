package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentReader;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.content.Slice;
import io.shelby4j.gateway.blobstore.content.StoredBlob;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Database;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Moves small objects out of the database into shared blobs, and rewrites packs that waste space. */
public final class Packer {
    private static final Logger log = LoggerFactory.getLogger(Packer.class);

    private static final int MAX_FETCH_BYTES = 4 << 20;

    private static final long MAX_BACKLOG_BYTES = 2L << 30;
    private static final int MAX_EXTENTS_PER_ROUND = 100_000;
    private static final int MAX_PACKS_PER_ROUND = 64;
    /** Occasional small writes leave packs that are mostly padding. They are merged once there are this many. */
    private static final int TINY_PACKS_TO_MERGE = 16;

    private final Database database;
    private final ContentWriter writer;
    private final ContentReader reader;
    private final MasterKeys masterKeys;
    private final BlobHolds holds;

    private record Waiting(long id, long length) {}

    private record Candidate(StoredBlob blob, boolean sparse) {}

    private record LiveRange(int offset, int length, List<Long> extents) {}

    public Packer(
            Database database, ContentWriter writer, ContentReader reader, MasterKeys masterKeys, BlobHolds holds) {
        this.database = database;
        this.writer = writer;
        this.reader = reader;
        this.masterKeys = masterKeys;
        this.holds = holds;
    }

    /**
     * Packs the extents that are stored inline. The database must not become the main store, so inlining is turned off
     * while the providers are full or the backlog is too large.
     */
    public void packWaiting() {
        boolean full = false;
        try {
            packAll();
        } catch (RuntimeException e) {
            full = (e instanceof NetworkException network && network.kind() == NetworkException.Kind.FULL)
                    || (e instanceof ContractAbort abort && abort.error() == ContractError.NO_CAPACITY);
            throw e;
        } finally {
            writer.setInlining(!full && !isBacklogged());
        }
    }

    /** For a replica that leaves the packing to another. That one's round has succeeded, so the providers have room. */
    public void checkBacklog() {
        writer.setInlining(!isBacklogged());
    }

    private boolean isBacklogged() {
        return database.jdbc()
                .sql("SELECT coalesce(sum(length), 0) > ? FROM extents WHERE blob IS NULL")
                .param(MAX_BACKLOG_BYTES)
                .query(Boolean.class)
                .single();
    }

    private void packAll() {
        List<Waiting> waiting = database.jdbc()
                .sql("SELECT id, length FROM extents WHERE blob IS NULL ORDER BY id LIMIT ?")
                .param(MAX_EXTENTS_PER_ROUND)
                .query((row, _) -> new Waiting(row.getLong("id"), row.getLong("length")))
                .list();
        if (!waiting.isEmpty()) {
            Pack pack = new Pack(database, writer, holds);
            batches(waiting).forEach(ids -> addInline(pack, ids));
            pack.flush();
        }
    }

    public void rewriteWasteful() {
        List<Candidate> candidates = database.jdbc()
                .sql("SELECT is_sparse, " + StoredBlob.COLUMNS + """
                     FROM blobs
                    WHERE is_pack AND (is_sparse OR size < 1048576) AND EXISTS (SELECT FROM extents WHERE blob = name)
                    ORDER BY random() LIMIT ?
                    """)
                .param(MAX_PACKS_PER_ROUND)
                .query((row, _) -> new Candidate(StoredBlob.map(row), row.getBoolean("is_sparse")))
                .list();
        if (candidates.size() >= TINY_PACKS_TO_MERGE || candidates.stream().anyMatch(Candidate::sparse)) {
            Pack pack = new Pack(database, writer, holds);
            candidates.forEach(candidate -> addLive(pack, candidate.blob()));
            pack.flush();
        }
    }

    private static List<List<Long>> batches(List<Waiting> waiting) {
        List<List<Long>> batches = new ArrayList<>();
        long bytes = MAX_FETCH_BYTES;
        for (Waiting extent : waiting) {
            if (bytes >= MAX_FETCH_BYTES) {
                batches.add(new ArrayList<>());
                bytes = 0;
            }
            batches.getLast().add(extent.id());
            bytes += extent.length();
        }
        return batches;
    }

    private void addInline(Pack pack, List<Long> ids) {
        database.jdbc()
                .sql("SELECT id, sealed_bytes FROM extents WHERE id = ANY(?) AND blob IS NULL ORDER BY id")
                .param(ids.toArray(Long[]::new))
                .query((row, _) -> Map.entry(row.getLong("id"), row.getBytes("sealed_bytes")))
                .list()
                .forEach(extent -> decrypt(extent.getKey(), extent.getValue())
                        .ifPresent(bytes -> pack.add(List.of(extent.getKey()), bytes)));
    }

    /** A row that cannot be decrypted is skipped, so that it does not keep all the others in the database. */
    private Optional<ByteBuffer> decrypt(long extent, byte[] encryptedBytes) {
        try {
            return Optional.of(ByteBuffer.wrap(masterKeys.decrypt(encryptedBytes)));
        } catch (IllegalStateException e) {
            log.error("Cannot pack extent {}: {}", extent, e.getMessage());
            return Optional.empty();
        }
    }

    /** Adds the live extents of an old pack. Extents that shared their bytes there also share them in the new pack. */
    private void addLive(Pack pack, StoredBlob old) {
        List<LiveRange> live;
        byte[] bytes = new byte[Math.toIntExact(old.size())];
        try (Hold hold = holds.open()) {
            hold.add(old.name());
            live = database.jdbc()
                    .sql("""
                    SELECT blob_offset::int, length::int, array_agg(id) AS ids FROM extents WHERE blob = ?
                    GROUP BY blob_offset, length ORDER BY blob_offset
                    """)
                    .param(old.name())
                    .query((row, _) -> new LiveRange(row.getInt("blob_offset"), row.getInt("length"), List.of((Long[])
                            row.getArray("ids").getArray())))
                    .list();
            if (live.isEmpty()) {
                return;
            }
            try (ContentStream content = reader.read(List.of(Slice.whole(old)), null)) {
                content.readFully(bytes, 0, bytes.length);
            } catch (NetworkException e) {
                log.warn("Leaving pack {} as it is: {}", old.name(), e.getMessage());
                return;
            }
        }
        live.forEach(range -> pack.add(range.extents(), ByteBuffer.wrap(bytes, range.offset(), range.length())));
    }
}
