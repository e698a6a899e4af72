package io.shelby4j.gateway.objectstore;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static io.shelby4j.gateway.objectstore.TestObjectStore.assertRefused;
import static io.shelby4j.gateway.objectstore.TestObjectStore.body;
import static io.shelby4j.gateway.objectstore.TestObjectStore.read;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.gateway.blobstore.content.ByteProducer;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.ChecksumPlan;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Span;
import io.shelby4j.gateway.objectstore.namespace.Usage;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Putting, copying and uploading in parts. */
class ObjectWriteTest {
    private static final int MIB = 1 << 20;
    private static final NewObject PLAIN = NewObject.withHeaders(Map.of());
    private static final ObjectCopier.Options AS_IT_IS = new ObjectCopier.Options(false, false, null);

    private static TestObjectStore test;
    private static ObjectStore store;

    private final String bucket = test.newBucket();

    @BeforeAll
    static void open(@TempDir Path folder) throws IOException {
        test = new TestObjectStore(folder);
        store = test.store;
    }

    @AfterAll
    static void close() {
        test.close();
    }

    @Test
    void aBodyThatFailsItsCheckLeavesTheKeyAsItWas() {
        test.put(own("k"), noise(3));
        for (int size : List.of(10, MIB)) {
            ObjectBody wrong = new ObjectBody(() -> new ByteArrayInputStream(noise(size)), OptionalLong.of(size), _ -> {
                throw ObjectError.BadDigest.exception();
            });
            ObjectBody cutShort =
                    new ObjectBody(() -> new ByteArrayInputStream(noise(size - 1)), OptionalLong.of(size), _ -> {});

            assertRefused(ObjectError.BadDigest, () -> put("k", PLAIN, WriteCondition.NONE, wrong));
            assertRefused(ObjectError.IncompleteBody, () -> put("k", PLAIN, WriteCondition.NONE, cutShort));
        }
        assertThat(test.get(own("k"))).isEqualTo(noise(3));
    }

    @Test
    void aConditionIsCheckedBeforeTheBodyIsReadAndAgainWhenTheWriteCommits() {
        ObjectBody overtaken = new ObjectBody(
                () -> {
                    test.put(own("k"), noise(3));
                    return new ByteArrayInputStream(noise(4));
                },
                OptionalLong.of(4),
                _ -> {});
        ObjectBody unread = new ObjectBody(
                () -> {
                    throw new AssertionError("the body was read");
                },
                OptionalLong.of(4),
                _ -> {});

        assertRefused(ObjectError.PreconditionFailed, () -> put("k", PLAIN, WriteCondition.IF_ABSENT, overtaken));
        assertRefused(ObjectError.PreconditionFailed, () -> put("k", PLAIN, WriteCondition.IF_ABSENT, unread));
        assertThat(test.get(own("k"))).isEqualTo(noise(3));
    }

    @Test
    void aReadThatIsOvertakenByAWriteGivesTheNewObjectWhole() {
        test.put(own("k"), noise(3));
        AtomicInteger attempts = new AtomicInteger();

        byte[] bytes = store.reader().get(own("k"), null, object -> {
            if (attempts.getAndIncrement() == 0) {
                test.put(own("k"), noise(4));
            }
            return read(object, null);
        });

        assertThat(bytes).isEqualTo(noise(4));
        assertThat(attempts).hasValue(2);
    }

    @Test
    void anySpanIsRightWhicheverExtentCameWithTheVersion() {
        for (int size : List.of(1000, 100_000, 34 * MIB)) {
            byte[] whole = noise(size);
            test.put(own("k"), whole);
            for (Span span : List.of(new Span(0, size), new Span(7, size), new Span(size - 9, size))) {
                for (long expected : List.of(0L, span.start(), Long.MAX_VALUE)) {
                    ByteBuffer bytes = ByteBuffer.allocate((int) span.length());
                    try (ByteProducer producer =
                            store.reader().getFrom(expected, own("k"), null, object -> object.read(span, null))) {
                        producer.writeTo(bytes::put);
                    }
                    assertThat(bytes.flip().mismatch(ByteBuffer.wrap(whole, (int) span.start(), (int) span.length())))
                            .isEqualTo(-1);
                }
            }
        }
    }

    @Test
    void aCopyStoresNothingUnlessAClientsKeyIsInvolved() {
        CustomerKey key = new CustomerKey(noise(32));
        long others = test.blobs.blobs.bytes();
        test.put(own("source"), noise(MIB));
        long before = test.blobs.blobs.bytes();

        copy("source", "plain", PLAIN);
        assertThat(test.blobs.blobs.bytes()).isEqualTo(before);
        copy("source", "keyed", new NewObject(Map.of(), Map.of(), null, false, null, null, key));
        assertThat(test.blobs.blobs.bytes()).isEqualTo(before + (before - others));

        test.delete(own("source"), null);
        test.blobs.collect();
        assertThat(test.get(own("plain"))).isEqualTo(noise(MIB));
        assertThat(store.reader().<byte[]>get(own("keyed"), null, object -> read(object, key)))
                .isEqualTo(noise(MIB));
        assertRefused(ObjectError.InvalidRequest, () -> test.get(own("keyed")));
        assertRefused(ObjectError.InvalidRequest, () -> copy("keyed", "other", PLAIN));
        assertRefused(
                ObjectError.AccessDenied,
                () -> store.reader().get(own("keyed"), null, object -> read(object, new CustomerKey(new byte[32]))));
    }

    @Test
    void anUploadJoinsTheListedPartsAndDropsTheRest() {
        byte[] whole = noise(5 * MIB + 10);
        test.put(own("source"), whole);
        String id = store.uploads()
                .start(own("k"), PLAIN, ChecksumPlan.of(Algorithm.CRC32, "FULL_OBJECT"), Map.of())
                .id()
                .toString();
        WritableUpload upload = store.uploads().open(own("k"), id);
        Part first = store.reader()
                .get(
                        own("source"),
                        null,
                        source -> store.copier()
                                .copyPart(
                                        new ObjectCopier.Source(source, null), new Span(0, 5 * MIB), upload, 1, null));
        Part unused = store.writer().putPart(upload, 2, null, body(noise(7)));
        Part last = store.writer().putPart(upload, 3, null, body(Arrays.copyOfRange(whole, 5 * MIB, whole.length)));

        assertRefused(ObjectError.InvalidPartOrder, () -> complete(id, last, first));
        assertRefused(ObjectError.EntityTooSmall, () -> complete(id, first, unused, last));
        Version version = complete(id, first, last);

        assertThat(test.get(own("k"))).isEqualTo(whole);
        assertThat(version.body().checksum())
                .isEqualTo(put("same", PLAIN, WriteCondition.NONE, body(whole).withChecksum(Algorithm.CRC32))
                        .body()
                        .checksum());
        assertThat(complete(id, first, last)).as("asked again").isEqualTo(version);
        assertRefused(ObjectError.NoSuchUpload, () -> store.writer().putPart(upload, 4, null, body(noise(1))));
        assertThat(usage()).isEqualTo(new Usage(3L * whole.length, 3));
    }

    @Test
    void aQuotaCountsUnfinishedUploadsAndComesBackWhenTheyAreAborted() {
        store.users().create(new User("limited", "limited", null, new Quota(10L, null, null)));
        Target key = test.as("limited", test.newBucket("limited"), "k");
        String id = store.uploads().start(key, PLAIN, null, Map.of()).id().toString();
        store.writer().putPart(store.uploads().open(key, id), 1, null, body(noise(6)));

        assertRefused(ObjectError.QuotaExceeded, () -> test.put(key, noise(5)));

        store.uploads().abort(key, id);
        assertThat(test.put(key, noise(10)).body().size()).isEqualTo(10);
    }

    private Version put(String key, NewObject object, WriteCondition condition, ObjectBody body) {
        return store.writer().put(own(key), object, condition, body, ObjectWriter.SizeLimits.ANY);
    }

    private void copy(String from, String to, NewObject object) {
        store.reader()
                .get(
                        own(from),
                        null,
                        source -> store.copier()
                                .copy(
                                        new ObjectCopier.Source(source, null),
                                        own(to),
                                        object,
                                        WriteCondition.NONE,
                                        AS_IT_IS));
    }

    private Version complete(String id, Part... parts) {
        List<Completion.ListedPart> listed = Stream.of(parts)
                .map(part -> new Completion.ListedPart(part.number(), part.etag(), Map.of()))
                .toList();
        return store.uploads()
                .complete(
                        own("k"),
                        id,
                        () -> new Completion(listed, OptionalLong.empty(), null, null, WriteCondition.NONE));
    }

    private Usage usage() {
        Bucket found = own("").bucket();
        return store.operatorView().usageOf(List.of(found)).get(found.id());
    }

    private Target own(String key) {
        return test.as("owner", bucket, key);
    }
}
