package io.shelby4j.gateway.blobstore;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.gateway.blobstore.append.Appends;
import io.shelby4j.gateway.blobstore.append.BlobLeases;
import io.shelby4j.gateway.blobstore.append.BlobPool;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ByteSource;
import io.shelby4j.gateway.blobstore.content.ContentReader;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.content.Incoming;
import io.shelby4j.gateway.blobstore.content.InlineBacklog;
import io.shelby4j.gateway.blobstore.content.SizedBlobWriter;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.maintenance.BlobCollector;
import io.shelby4j.gateway.blobstore.maintenance.Compactor;
import io.shelby4j.gateway.blobstore.maintenance.Packer;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.host.Database;
import io.shelby4j.testkit.TestClock;
import io.shelby4j.testkit.TestDatabase;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.UUID;

/** A blob store on a fresh PostgreSQL database and on files, with no chain and no providers. Its workers run only when asked, and open blobs are off until {@link FileBlobs#enableOpenBlobs}. */
public final class TestBlobStore implements AutoCloseable {
    private static final Duration TERM = Duration.ofDays(180);

    public final TestClock clock = new TestClock();
    public final Database database = GatewayDatabase.open(TestDatabase.create());
    public final HeapBudget heap = new HeapBudget(256 << 20, Duration.ofSeconds(30), Duration.ofSeconds(2));
    public final InlineBacklog backlog;
    public final FileBlobs blobs;
    public final MasterKeys masterKeys;
    public final ContentStore content;
    public final Packer packer;
    public final Compactor compactor;
    public final BlobLeases leases = new BlobLeases(database, clock);
    public final BlobPool pool;

    private final Path keyFile;

    public TestBlobStore(Path folder) throws IOException {
        this(folder, InlineBacklog.Limits.DEFAULT);
    }

    public TestBlobStore(Path folder, InlineBacklog.Limits limits) throws IOException {
        backlog = new InlineBacklog(database, limits);
        blobs = new FileBlobs(Files.createDirectory(folder.resolve("blobs")));
        keyFile = Files.writeString(folder.resolve("master.key"), MasterKeys.newLine());
        masterKeys = MasterKeys.read(keyFile);
        pool = newPool(masterKeys);
        content = replica(masterKeys, pool);
        packer = new Packer(database, content, backlog, masterKeys);
        compactor = new Compactor(database, content, leases);
    }

    public static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }

    /** Another gateway process on the same database and blobs. */
    public ContentStore replica(MasterKeys keys) {
        return replica(keys, newPool(keys));
    }

    public BlobPool newPool(MasterKeys keys) {
        return new BlobPool(
                blobs, leases, keys, new BlobPool.Terms(TERM, Duration.ofSeconds(30), Duration.ofMinutes(3)), clock);
    }

    public ContentStore replica(MasterKeys keys, BlobPool itsPool) {
        return new ContentStore(
                new ContentWriter(
                        new Appends(itsPool),
                        new SizedBlobWriter(database, blobs, keys, TERM, clock),
                        backlog,
                        keys,
                        heap),
                new ContentReader(blobs, keys, heap),
                new BlobHolds(database));
    }

    public Path keyFile() {
        return keyFile;
    }

    /** Stores the bytes, and returns their content id. */
    public UUID put(byte[] bytes) {
        return put(bytes, null);
    }

    public UUID put(byte[] bytes, CustomerKey key) {
        UUID id = UUID.randomUUID();
        try (Hold hold = content.holds().open()) {
            List<Extent> extents =
                    content.writer().write(Incoming.of(ByteSource.of(ByteBuffer.wrap(bytes)), bytes.length), key, hold);
            Extents.add(database.sql(), id, 0, extents);
        }
        return id;
    }

    public byte[] get(UUID id, int start, int end) {
        return get(content, id, start, end, null);
    }

    public byte[] get(ContentStore through, UUID id, int start, int end, CustomerKey key) {
        try (Hold hold = through.holds().open();
                ContentStream stream = through.reader()
                        .read(Extents.find(database.sql(), id, start, end, hold).orElseThrow(), key)) {
            byte[] bytes = new byte[end - start];
            stream.readFully(bytes, 0, bytes.length);
            assertThat(stream.next()).as("bytes beyond the range").isNull();
            return bytes;
        }
    }

    public void delete(UUID id) {
        Extents.remove(database.sql(), id);
    }

    /** Deletes every dead blob at once, without a grace period and without waiting for the log. */
    public void collect() {
        new BlobCollector(database, content.holds(), blobs, Duration.ZERO, false).collect();
    }

    public long count(String table) {
        return database.jdbc()
                .sql("SELECT count(*) FROM " + table)
                .query(Long.class)
                .single();
    }

    @Override
    public void close() {
        database.close();
    }
}
