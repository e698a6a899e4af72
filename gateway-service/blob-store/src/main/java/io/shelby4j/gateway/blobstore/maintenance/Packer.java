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
    /** A trickle of writes leaves packs that are mostly padding; they are merged once there are this many. */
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

    /** The database must not become the store, so it takes no more while the providers are full or far behind. */
    public void packWaiting() {
        boolean full = false;
        try {
            packExclusively();
        } catch (RuntimeException e) {
            full = (e instanceof NetworkException network && network.kind() == NetworkException.Kind.FULL)
                    || (e instanceof ContractAbort abort && abort.error() == ContractError.NO_CAPACITY);
            throw e;
        } finally {
            writer.setInlining(!full
                    && !database.sql()
                            .any("SELECT FROM extents WHERE blob IS NULL HAVING sum(length) > $1", MAX_BACKLOG_BYTES));
        }
    }

    private void packExclusively() {
        database.exclusively("pack", () -> {
            List<Waiting> waiting = database.sql()
                    .list(
                            "SELECT id, length FROM extents WHERE blob IS NULL ORDER BY id LIMIT $1",
                            row -> new Waiting(row.number("id"), row.number("length")),
                            MAX_EXTENTS_PER_ROUND);
            if (!waiting.isEmpty()) {
                Pack pack = new Pack(database, writer, holds);
                batches(waiting).forEach(ids -> addInline(pack, ids));
                pack.flush();
            }
        });
    }

    public void rewriteWasteful() {
        database.exclusively("rewrite", () -> {
            List<Candidate> candidates = database.sql()
                    .list(
                            "SELECT is_sparse, " + StoredBlob.COLUMNS + """
                     FROM blobs
                    WHERE is_pack AND (is_sparse OR size < 1048576) AND EXISTS (SELECT FROM extents WHERE blob = name)
                    ORDER BY random() LIMIT $1
                    """,
                            row -> new Candidate(StoredBlob.from(row), row.flag("is_sparse")),
                            MAX_PACKS_PER_ROUND);
            if (candidates.size() >= TINY_PACKS_TO_MERGE || candidates.stream().anyMatch(Candidate::sparse)) {
                Pack pack = new Pack(database, writer, holds);
                candidates.forEach(candidate -> addLive(pack, candidate.blob()));
                pack.flush();
            }
        });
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
        database.sql()
                .list(
                        "SELECT id, sealed_bytes FROM extents WHERE id = ANY($1) AND blob IS NULL ORDER BY id",
                        row -> Map.entry(row.number("id"), row.bytes("sealed_bytes")),
                        (Object) ids.toArray(Long[]::new))
                .forEach(extent -> open(extent.getKey(), extent.getValue())
                        .ifPresent(bytes -> pack.add(List.of(extent.getKey()), bytes)));
    }

    /** One row that cannot be opened must not keep all the others in the database. */
    private Optional<ByteBuffer> open(long extent, byte[] sealedBytes) {
        try {
            return Optional.of(ByteBuffer.wrap(masterKeys.open(sealedBytes)));
        } catch (IllegalStateException e) {
            log.error("Cannot pack extent {}: {}", extent, e.getMessage());
            return Optional.empty();
        }
    }

    /** Copies share their bytes in the new pack as they did in the old. */
    private void addLive(Pack pack, StoredBlob old) {
        List<LiveRange> live;
        byte[] bytes = new byte[Math.toIntExact(old.size())];
        try (Hold hold = holds.open()) {
            hold.add(old.name());
            live = database.sql()
                    .list(
                            """
                    SELECT blob_offset::int, length::int, array_agg(id) AS ids FROM extents WHERE blob = $1
                    GROUP BY blob_offset, length ORDER BY blob_offset
                    """,
                            row -> new LiveRange(
                                    row.integer("blob_offset"),
                                    row.integer("length"),
                                    List.of(row.get("ids", Long[].class))),
                            old.name());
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
