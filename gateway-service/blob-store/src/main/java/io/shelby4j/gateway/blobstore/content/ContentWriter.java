package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.chain.Committed;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.BlobId;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts bytes and stores them, either in a blob of their own or inline in an extent. Nothing refers to the bytes
 * until the caller adds the returned extents to the table.
 */
public final class ContentWriter {
    /**
     * Content up to this size is stored inline and packed later. A blob of its own would take more than twice its size
     * on disk, and two transactions.
     */
    public static final int INLINE_LIMIT_BYTES = 512 << 10;

    private static final int SEGMENTS_PER_STEP = 8;

    private final Database database;
    private final Blobs blobs;
    private final InlineBacklog backlog;
    private final MasterKeys masterKeys;
    private final Duration term;
    private final Clock clock;

    /** @param term how long a new blob is paid for */
    public ContentWriter(
            Database database, Blobs blobs, InlineBacklog backlog, MasterKeys masterKeys, Duration term, Clock clock) {
        this.database = database;
        this.blobs = blobs;
        this.backlog = backlog;
        this.masterKeys = masterKeys;
        this.term = term;
        this.clock = clock;
    }

    /** The hold must stay open until the extents have been added. */
    public List<Extent> write(ByteSource plain, long size, @Nullable CustomerKey customerKey, Hold hold) {
        if (size == 0) {
            plain.verify();
            return List.of();
        }
        if (customerKey == null) {
            return List.of(new Extent(place(plain, size, hold), size, null));
        }
        byte[] salt = CustomerKey.newSalt();
        return List.of(new Extent(place(encrypting(plain, customerKey, salt), size, hold), size, salt));
    }

    /**
     * Returns new extents that refer to the same bytes as these slices. The slices must not be encrypted with a
     * client's key.
     */
    public List<Extent> share(List<Slice> slices) {
        return slices.stream()
                .map(slice -> new Extent(narrow(slice), slice.length(), null))
                .toList();
    }

    /** Writes the bytes as a blob of their own. The hold must stay open until an extent refers to it. */
    public StoredBlob writeBlob(ByteSource source, long size, Hold hold) {
        return writeBlob(source, size, false, hold);
    }

    public StoredBlob writePack(ByteBuffer bytes, Hold hold) {
        return writeBlob(ByteSource.of(bytes), bytes.remaining(), true, hold);
    }

    private Extent.Place narrow(Slice slice) {
        return switch (slice.extent().place()) {
            case Extent.InBlob(StoredBlob blob, long offset) -> new Extent.InBlob(blob, offset + slice.offset());
            case Extent.Inline(byte[] encryptedBytes) ->
                inline(Arrays.copyOfRange(masterKeys.decrypt(encryptedBytes), (int) slice.offset(), (int)
                        (slice.offset() + slice.length())));
        };
    }

    private Extent.Place place(ByteSource source, long size, Hold hold) {
        if (size > INLINE_LIMIT_BYTES) {
            return new Extent.InBlob(writeBlob(source, size, hold), 0);
        }
        byte[] bytes = new byte[(int) size];
        source.readFully(bytes, 0, bytes.length);
        source.verify();
        return inline(bytes);
    }

    private Extent.Inline inline(byte[] bytes) {
        backlog.admit(bytes.length);
        return new Extent.Inline(masterKeys.encrypt(bytes));
    }

    private StoredBlob writeBlob(ByteSource source, long size, boolean isPack, Hold hold) {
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
        return new StoredBlob(name, commit, size, wrappedKey);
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

    private static ByteSource encrypting(ByteSource plain, CustomerKey key, byte[] salt) {
        return new ByteSource() {
            private long position;

            @Override
            public void readFully(byte[] target, int offset, int length) {
                plain.readFully(target, offset, length);
                key.apply(salt, position, target, offset, length);
                position += length;
            }

            @Override
            public void verify() {
                plain.verify();
            }
        };
    }
}
