package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.gateway.blobstore.append.Appends;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.host.Database;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Small extents gathered in memory, to be written to one place. */
final class Pack {
    static final int CAPACITY_BYTES = Appends.MAX_BYTES;

    private final Database database;
    private final ContentWriter writer;
    private final BlobHolds holds;
    private final ByteBuffer bytes = ByteBuffer.allocate(CAPACITY_BYTES);
    private final List<Long> extents = new ArrayList<>();
    private final List<Long> offsets = new ArrayList<>();

    Pack(Database database, ContentWriter writer, BlobHolds holds) {
        this.database = database;
        this.writer = writer;
        this.holds = holds;
    }

    /**
     * Adds bytes that all of these extents share. If they would not fit, the bytes gathered so far are written out
     * first.
     */
    void add(List<Long> extentIds, ByteBuffer content) {
        if (content.remaining() > bytes.remaining()) {
            flush();
        }
        for (Long id : extentIds) {
            extents.add(id);
            offsets.add((long) bytes.position());
        }
        bytes.put(content);
    }

    /**
     * Writes the bytes, and only then points the extents at them. An extent's bytes never change, so it does not matter
     * what happened to it meanwhile: one that was deleted is simply not updated.
     */
    void flush() {
        if (extents.isEmpty()) {
            return;
        }
        try (Hold hold = holds.open()) {
            Extents.move(database.jdbc(), writer.writePack(bytes.flip(), hold), extents, offsets);
        }
        bytes.clear();
        extents.clear();
        offsets.clear();
    }
}
