package io.shelby4j.gateway.objectstore;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static io.shelby4j.gateway.objectstore.TestObjectStore.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.objectstore.access.ConditionContext;
import io.shelby4j.gateway.objectstore.documents.Tags;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Listings.Query;
import io.shelby4j.testkit.TestDatabase;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every entry point checks access itself, so no API can forget to. */
class EntryPointAccessTest {
    private static final NewObject PLAIN = NewObject.withHeaders(Map.of());
    private static final Query ALL = new Query("", "", "", Query.PAST_KEY, 10);
    private static final Xml TAGS = Tags.toXml(Map.of("a", "b"));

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

    /** Each call by the name of the method that it makes. A call gets the key {@code k} of an upload or an object. */
    private Map<String, Consumer<Target>> calls(String upload) {
        Map<String, Consumer<Target>> calls = new TreeMap<>();
        calls.put("ObjectWriter.put", key -> test.put(key, noise(1)));
        calls.put("ObjectReader.get", test::get);
        calls.put("ObjectReader.getFrom", key -> store.reader().getFrom(0, key, null, ReadableObject::version));
        calls.put(
                "ObjectCopier.copy",
                key -> store.reader()
                        .get(
                                own("k"),
                                null,
                                source -> store.copier()
                                        .copy(
                                                new ObjectCopier.Source(source, null),
                                                key,
                                                PLAIN,
                                                WriteCondition.NONE,
                                                new ObjectCopier.Options(false, false, null))));
        calls.put("ObjectDeleter.delete", key -> test.delete(key, null));
        calls.put("ObjectDeleter.requireAnyDeletable", key -> store.deleter().requireAnyDeletable(bucketOf(key)));
        calls.put("ObjectLister.objects", key -> store.lister().objects(bucketOf(key), ALL));
        calls.put("ObjectLister.versions", key -> store.lister().versions(bucketOf(key), ALL));
        calls.put("ObjectLister.versionsAfterNull", key -> store.lister().versionsAfterNull(bucketOf(key), ALL));
        calls.put("ObjectLister.uploads", key -> store.lister().uploads(bucketOf(key), ALL));
        calls.put("MultipartUploads.start", key -> store.uploads().start(key, PLAIN, null, Map.of()));
        calls.put("MultipartUploads.open", key -> store.uploads().open(key, upload));
        calls.put(
                "MultipartUploads.complete",
                key -> store.uploads().complete(key, upload, () -> {
                    throw new AssertionError("the list of parts was read");
                }));
        calls.put("MultipartUploads.abort", key -> store.uploads().abort(key, upload));
        calls.put("MultipartUploads.listParts", key -> store.uploads().listParts(key, upload, 0, 10));
        ObjectSettings object = store.objectSettings();
        calls.put("ObjectSettings.tags", key -> object.tags(key, null));
        calls.put("ObjectSettings.setTags", key -> object.setTags(key, null, Map.of()));
        calls.put("ObjectSettings.deleteTags", key -> object.deleteTags(key, null));
        calls.put("ObjectSettings.acl", key -> object.acl(key, null));
        calls.put("ObjectSettings.setAcl", key -> object.setAcl(key, null, Acl::privateTo));
        calls.put("ObjectSettings.retention", key -> object.retention(key, null));
        calls.put("ObjectSettings.setRetention", key -> object.setRetention(key, null, null, true));
        calls.put("ObjectSettings.legalHold", key -> object.legalHold(key, null));
        calls.put("ObjectSettings.setLegalHold", key -> object.setLegalHold(key, null, false));
        BucketSettings settings = store.bucketSettings();
        calls.put("BucketSettings.document", key -> settings.document(bucketOf(key), BucketDocument.TAGS));
        calls.put("BucketSettings.setDocument", key -> settings.setDocument(bucketOf(key), BucketDocument.TAGS, TAGS));
        calls.put("BucketSettings.deleteDocument", key -> settings.deleteDocument(bucketOf(key), BucketDocument.TAGS));
        calls.put("BucketSettings.acl", key -> settings.acl(bucketOf(key)));
        calls.put("BucketSettings.setAcl", key -> settings.setAcl(bucketOf(key), Acl.privateTo("owner")));
        calls.put("BucketSettings.versioning", key -> settings.versioning(bucketOf(key)));
        calls.put("BucketSettings.setVersioning", key -> settings.setVersioning(bucketOf(key), true));
        calls.put("BucketSettings.policy", key -> settings.policy(bucketOf(key)));
        calls.put("BucketSettings.setPolicy", key -> settings.setPolicy(bucketOf(key), policy("Allow", "s3:*", "")));
        calls.put("BucketSettings.deletePolicy", key -> settings.deletePolicy(bucketOf(key)));
        calls.put("BucketSettings.isPublic", key -> settings.isPublic(bucketOf(key)));
        calls.put("BucketManager.delete", key -> store.buckets().delete(bucketOf(key)));
        return calls;
    }

    @Test
    void everyMethodThatTakesATargetIsCoveredHere() {
        Stream<String> methods = Stream.of(ObjectStore.class.getDeclaredMethods())
                .flatMap(accessor -> Stream.of(accessor.getReturnType().getDeclaredMethods()))
                .filter(method -> Modifier.isPublic(method.getModifiers())
                        && List.of(method.getParameterTypes()).contains(Target.class))
                .map(method -> method.getDeclaringClass().getSimpleName() + "." + method.getName());

        assertThat(methods).containsExactlyInAnyOrderElementsOf(calls("").keySet());
    }

    @Test
    void anotherUserAndAnAnonymousCallerAreRefusedAndChangeNothing() {
        test.put(own("k"), noise(5));
        String upload =
                store.uploads().start(own("k"), PLAIN, null, Map.of()).id().toString();
        List<String> before = TestDatabase.rows(test.blobs.database, "gateway");

        calls(upload).forEach((name, call) -> {
            for (String user : Arrays.asList("guest", null)) {
                assertThatThrownBy(() -> call.accept(test.as(user, bucket, "k")), "%s as %s", name, user)
                        .hasMessage("Access Denied");
            }
        });

        assertThat(TestDatabase.rows(test.blobs.database, "gateway")).isEqualTo(before);
    }

    @Test
    void aGatewayThatMayOnlyReadChangesNothingAndStoresNoBlob() {
        test.put(own("k"), noise(5));
        String upload =
                store.uploads().start(own("k"), PLAIN, null, Map.of()).id().toString();
        Map<String, Consumer<Target>> changes = calls(upload);
        changes.keySet().removeIf(name -> !name.matches(".*\\.(put|copy|start|abort|set.*|delete.*)"));
        changes.put("a large put", key -> test.put(key, noise(ContentWriter.INLINE_LIMIT_BYTES + 1)));
        changes.put("a new bucket", _ -> test.newBucket());
        List<String> before = TestDatabase.rows(test.blobs.database, "gateway");

        test.setReadOnly(true);
        try {
            changes.forEach((name, call) ->
                    assertThatThrownBy(() -> call.accept(own("k")), name).hasMessage("read-only"));
            assertThat(test.get(own("k"))).isEqualTo(noise(5));
        } finally {
            test.setReadOnly(false);
        }

        assertThat(TestDatabase.rows(test.blobs.database, "gateway")).isEqualTo(before);
    }

    @Test
    void aListingIsJudgedByThePrefixThatItReallyLists() {
        store.bucketSettings()
                .setPolicy(own(""), policy("Allow", "s3:ListBucket", "\"StringLike\":{\"s3:prefix\":\"shared/*\"}"));
        Target claimingShared =
                new Target(own("").bucket(), "", new ConditionContext(test.caller("guest")).withPrefix("shared/"));

        assertThat(store.lister()
                        .objects(claimingShared, new Query("shared/", "", "", Query.PAST_KEY, 10))
                        .entries())
                .isEmpty();
        assertRefused(ObjectError.AccessDenied, () -> store.lister().objects(claimingShared, ALL));
    }

    @Test
    void aReaderSeesTagsOnlyIfItMayAndIsNotToldWhichKeysAreAbsent() {
        test.put(own("k"), noise(1));
        store.objectSettings().setTags(own("k"), null, Map.of("a", "b"));
        store.bucketSettings().setPolicy(own(""), policy("Allow", "s3:GetObject", ""));

        assertThat(store.reader()
                        .get(own("k"), null, ReadableObject::visibleAttributes)
                        .tags())
                .containsOnlyKeys("a");
        assertThat(store.reader()
                        .get(test.as("guest", bucket, "k"), null, ReadableObject::visibleAttributes)
                        .tags())
                .isEmpty();
        assertRefused(ObjectError.NoSuchKey, () -> test.get(own("absent")));
        assertRefused(ObjectError.AccessDenied, () -> test.get(test.as("guest", bucket, "absent")));
    }

    private String policy(String effect, String action, String condition) {
        return """
                {"Statement":{"Effect":"%s","Principal":"*","Action":"%s","Resource":"*","Condition":{%s}}}""".formatted(effect, action, condition);
    }

    private static Target bucketOf(Target key) {
        return key.on(key.bucket(), "");
    }

    private Target own(String key) {
        return test.as("owner", bucket, key);
    }
}
