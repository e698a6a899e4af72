package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.chain.Committed;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.BlobId;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.UUID;

/** Writes bytes as a blob of their own, which waits for two transactions. It is for when open blobs cannot be used, and for large extents that are being compacted. */
public final class SizedBlobWriter {
    private static final int SEGMENTS_PER_STEP = 8;

    private final Database database;
    private final Blobs blobs;
    private final MasterKeys masterKeys;
    private final Duration term;
    private final Clock clock;

    /** @param term how long a new blob is paid for */
    public SizedBlobWriter(Database database, Blobs blobs, MasterKeys masterKeys, Duration term, Clock clock) {
        this.database = database;
        this.blobs = blobs;
        this.masterKeys = masterKeys;
        this.term = term;
        this.clock = clock;
    }

    /** The hold must stay open until an extent refers to the blob. */
    Extent.InBlob write(ByteSource source, long size, boolean isPack, Hold hold) {
        // A client that stalls before it has sent this much costs no transaction.
        byte[] plain = new byte[SEGMENTS_PER_STEP * DataKey.PLAIN_SEGMENT_BYTES];
        source.readFully(plain, 0, (int) Math.min(plain.length, size));

        UUID name = UUID.randomUUID();
        DataKey key = DataKey.generate();
        byte[] wrappedKey = key.wrap(masterKeys);
        Instant expiresAt = clock.instant().plus(term).truncatedTo(ChronoUnit.SECONDS);
        hold.add(name);
        // The blob is queued for the collector from the start, so that it is deleted if no extent ever refers to it.
        database.sql().update("""
                WITH released AS (INSERT INTO releases (blob) VALUES ($1))
                INSERT INTO blobs (name, size, is_pack, sealed_key, expires_at) VALUES ($1, $2, $3, $4, $5)
                """, name, size, isPack, wrappedKey, expiresAt);

        Committed<BlobId> commit;
        try (Blobs.Upload upload = blobs.create(name, DataKey.storedSize(size), expiresAt)) {
            encrypt(plain, source, size, key, upload);
            source.verify();
            commit = upload.commit();
        }
        database.sql()
                .update(
                        "UPDATE blobs SET blob_id = $2, ledger_version = $3 WHERE name = $1",
                        name,
                        commit.value().value(),
                        commit.version());
        return new Extent.InBlob(new StoredBlob(name, commit, size, wrappedKey), 0, null);
    }

    /** @param plain already holds the first bytes of the source, and is then reused for the rest */
    private static void encrypt(byte[] plain, ByteSource source, long size, DataKey key, Blobs.Upload upload) {
        byte[] stored = new byte[SEGMENTS_PER_STEP * DataKey.SEGMENT_BYTES];
        for (long done = 0; done < size; done += plain.length) {
            int length = (int) Math.min(plain.length, size - done);
            if (done > 0) {
                source.readFully(plain, 0, length);
            }
            upload.write(stored, key.encrypt(done / DataKey.PLAIN_SEGMENT_BYTES, plain, length, stored));
        }
    }
}
