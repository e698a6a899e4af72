package io.shelby4j.gateway.objectstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.blobstore.content.ByteProducer;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.objectstore.access.Caller;
import io.shelby4j.gateway.objectstore.access.RequestFacts;
import io.shelby4j.gateway.objectstore.documents.XmlParser;
import io.shelby4j.gateway.objectstore.errors.ErrorCode;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.Span;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** An object store on {@link TestBlobStore}, with two users and short ways to do the usual things. */
public final class TestObjectStore implements AutoCloseable {
    public final TestBlobStore blobs;
    public final ObjectStore store;
    public final HeapBudget heap = new HeapBudget(256 << 20, Duration.ofSeconds(30), Duration.ofSeconds(2));

    private final AtomicInteger buckets = new AtomicInteger();
    private volatile boolean readOnly;

    public TestObjectStore(Path folder) throws IOException {
        blobs = new TestBlobStore(folder);
        blobs.blobs.enableOpenBlobs(6400);
        store = new ObjectStore(blobs.database, blobs.content, heap, this::requireWritable, blobs.clock);
        store.users().create(new User("owner", "owner", null, Quota.NONE));
        store.users().create(new User("guest", "guest", null, Quota.NONE));
    }

    public static ObjectBody body(byte[] bytes) {
        return new ObjectBody(() -> new ByteArrayInputStream(bytes), OptionalLong.of(bytes.length), _ -> {});
    }

    public static void assertRefused(ErrorCode error, ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        RefusedException.class,
                        refusal -> assertThat(refusal.error()).isEqualTo(error));
    }

    public void setReadOnly(boolean on) {
        readOnly = on;
    }

    /** Creates a private bucket of the user {@code owner}, and returns its name. */
    public String newBucket() {
        return newBucket("owner");
    }

    public String newBucket(String owner) {
        String name = "bucket-" + buckets.incrementAndGet();
        store.buckets().create(caller(owner), name, BucketConfig.initial(Acl.privateTo(owner)));
        return name;
    }

    /** @param user null for an anonymous caller */
    public Caller caller(String user) {
        return new Caller(
                user == null ? null : store.users().find(user).orElseThrow(), RequestFacts.NONE, blobs.clock.instant());
    }

    public Target as(String user, String bucket, String key) {
        return new Target(caller(user), store.buckets().find(bucket).orElseThrow(), key);
    }

    public Version put(Target target, byte[] bytes) {
        return store.writer()
                .put(
                        target,
                        NewObject.withHeaders(Map.of()),
                        WriteCondition.NONE,
                        body(bytes),
                        ObjectWriter.SizeLimits.ANY);
    }

    public byte[] get(Target target) {
        return store.reader().get(target, null, object -> read(object, null));
    }

    public static byte[] read(ReadableObject object, CustomerKey key) {
        ByteBuffer all = ByteBuffer.allocate((int) object.version().body().size());
        try (ByteProducer bytes = object.read(new Span(0, all.capacity()), key)) {
            bytes.writeTo(all::put);
        }
        return all.array();
    }

    public Optional<Version> delete(Target target, String versionId) {
        return store.deleter().delete(target, versionId, null, false);
    }

    public void setDocument(Target bucket, BucketDocument kind, String content) {
        store.bucketSettings()
                .setDocument(bucket, kind, XmlParser.parse("<%1$s>%2$s</%1$s>".formatted(kind.root(), content)));
    }

    private void requireWritable() {
        if (readOnly) {
            throw new NetworkException("read-only");
        }
    }

    @Override
    public void close() {
        blobs.close();
    }
}
