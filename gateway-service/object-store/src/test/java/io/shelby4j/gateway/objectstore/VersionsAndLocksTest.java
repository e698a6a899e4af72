package io.shelby4j.gateway.objectstore;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static io.shelby4j.gateway.objectstore.TestObjectStore.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.objectstore.errors.DeleteMarkerException;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.lifecycle.Expirer;
import io.shelby4j.gateway.objectstore.namespace.Listings.Query;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Versions, delete markers, object lock, and what lifecycle rules may delete. */
class VersionsAndLocksTest {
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

    @BeforeEach
    void enableVersioning() {
        store.bucketSettings().setVersioning(own(""), true);
    }

    @Test
    void removingADeleteMarkerBringsTheObjectBack() {
        test.put(own("k"), noise(1));
        test.put(own("k"), noise(2));
        Version marker = test.delete(own("k"), null).orElseThrow();

        assertThatThrownBy(() -> test.get(own("k")))
                .isInstanceOfSatisfying(
                        DeleteMarkerException.class,
                        found -> assertThat(found.versionId()).isEqualTo(marker.id()));

        assertThat(test.delete(own("k"), marker.id())).map(Version::id).contains(marker.id());
        assertThat(test.get(own("k"))).isEqualTo(noise(2));
    }

    @Test
    void whileVersioningIsSuspendedAWriteReplacesOnlyTheNullVersion() {
        Version kept = test.put(own("k"), noise(1));
        store.bucketSettings().setVersioning(own(""), false);
        test.put(own("k"), noise(2));
        test.put(own("k"), noise(3));

        assertThat(versionIds()).containsExactly(Version.NULL_ID, kept.id());
        assertThat(test.get(own("k"))).isEqualTo(noise(3));
    }

    @Test
    void onlyGovernanceCanBeBypassedAndALegalHoldOutlastsTheRetention() {
        lockByDefault("GOVERNANCE");
        String governed = test.put(own("k"), noise(1)).id();
        lockByDefault("COMPLIANCE");
        String complying = test.put(own("k"), noise(2)).id();

        assertRefused(ObjectError.AccessDenied, () -> test.delete(own("k"), governed));
        store.deleter().delete(own("k"), governed, null, true);
        assertRefused(ObjectError.AccessDenied, () -> store.deleter().delete(own("k"), complying, null, true));
        assertRefused(
                ObjectError.AccessDenied, () -> store.objectSettings().setRetention(own("k"), complying, null, true));

        store.objectSettings().setLegalHold(own("k"), complying, true);
        test.blobs.clock.advance(Duration.ofDays(11));
        assertRefused(ObjectError.AccessDenied, () -> test.delete(own("k"), complying));
        store.objectSettings().setLegalHold(own("k"), complying, false);
        test.delete(own("k"), complying);
        assertThat(versionIds()).isEmpty();
    }

    @Test
    void objectLockCannotBeRemovedFromABucket() {
        lockByDefault("GOVERNANCE");

        assertRefused(
                ObjectError.MethodNotAllowed,
                () -> store.bucketSettings().deleteDocument(own(""), BucketDocument.OBJECT_LOCK));
        assertRefused(
                ObjectError.InvalidBucketState, () -> store.bucketSettings().setVersioning(own(""), false));
    }

    @Test
    void lifecycleLeavesALockedVersionUntilItsRetentionEnds() {
        lockByDefault("COMPLIANCE");
        test.setDocument(own(""), BucketDocument.LIFECYCLE, """
                <Rule><Status>Enabled</Status><Filter/>
                <NoncurrentVersionExpiration><NoncurrentDays>1</NoncurrentDays></NoncurrentVersionExpiration></Rule>""");
        String old = test.put(own("k"), noise(1)).id();
        String current = test.put(own("k"), noise(2)).id();

        expireAsOfDay(5);
        assertThat(versionIds()).containsExactly(current, old);

        expireAsOfDay(11);
        assertThat(versionIds()).containsExactly(current);
    }

    private void expireAsOfDay(int day) {
        Clock clock = test.blobs.clock;
        new Expirer(test.blobs.database, () -> {}, clock, () -> clock.instant().plus(Duration.ofDays(day))).expireAll();
    }

    private void lockByDefault(String mode) {
        test.setDocument(
                own(""),
                BucketDocument.OBJECT_LOCK,
                "<ObjectLockEnabled>Enabled</ObjectLockEnabled><Rule><DefaultRetention><Mode>" + mode
                        + "</Mode><Days>10</Days></DefaultRetention></Rule>");
    }

    private List<String> versionIds() {
        return store.lister().versions(own(""), new Query("", "", "", Query.PAST_KEY, 100)).items().stream()
                .map(Version::id)
                .toList();
    }

    private Target own(String key) {
        return test.as("owner", bucket, key);
    }
}
