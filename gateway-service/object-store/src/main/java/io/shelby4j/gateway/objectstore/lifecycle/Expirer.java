package io.shelby4j.gateway.objectstore.lifecycle;

import io.shelby4j.gateway.blobstore.WriteGate;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.Buckets;
import io.shelby4j.gateway.objectstore.namespace.KeyEdit;
import io.shelby4j.gateway.objectstore.namespace.Listings.Page;
import io.shelby4j.gateway.objectstore.namespace.Listings.Query;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.host.Database;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies lifecycle rules. A listing finds what seems to be due, and each deletion is then decided again under the
 * key's lock, using the rules and versions of that moment. The time comes from the chain, so a local clock that jumps
 * ahead deletes nothing.
 */
public final class Expirer {
    private static final Logger log = LoggerFactory.getLogger(Expirer.class);
    private static final int PAGE = 1000;

    private final Buckets buckets;
    private final Namespace namespace;
    private final Supplier<Instant> chainTime;

    public Expirer(Database database, WriteGate gate, Clock clock, Supplier<Instant> chainTime) {
        this.buckets = new Buckets(database, clock);
        this.namespace = new Namespace(database, gate, clock);
        this.chainTime = chainTime;
    }

    public void expireAll() {
        List<Bucket> batch = buckets.having(BucketConfig.Document.LIFECYCLE, 0, PAGE);
        while (!batch.isEmpty()) {
            for (Bucket bucket : batch) {
                try {
                    Instant now = chainTime.get();
                    expireVersions(bucket, now);
                    abortUploads(bucket, now);
                } catch (RefusedException e) {
                    log.debug("Bucket {} went away during its lifecycle round: {}", bucket.id(), e.getMessage());
                }
            }
            batch = buckets.having(
                    BucketConfig.Document.LIFECYCLE, batch.getLast().id(), PAGE);
        }
    }

    private void expireVersions(Bucket bucket, Instant now) {
        Lifecycle lifecycle = Lifecycle.of(bucket.config());
        Version newer = null;
        long newerNoncurrent = 0;
        Page<Version> page;
        do {
            page = namespace
                    .listings(bucket)
                    .versions(
                            newer == null
                                    ? new Query("", "", "", 0, PAGE)
                                    : new Query("", "", newer.key(), newer.rank(), PAGE));
            for (Version version : page.items()) {
                if (newer == null || !newer.key().equals(version.key())) {
                    newerNoncurrent = 0;
                    if (isDue(lifecycle, version, now)) {
                        namespace.change(bucket, version.key(), edit -> expireLatest(edit, now));
                    }
                } else if (lifecycle.expiresNoncurrent(version, newer.modifiedAt(), newerNoncurrent++, now)) {
                    Instant since = newer.modifiedAt();
                    namespace.change(bucket, version.key(), edit -> expireNoncurrent(edit, version.id(), since, now));
                }
                newer = version;
            }
        } while (page.truncated());
    }

    private static boolean isDue(Lifecycle lifecycle, Version latest, Instant now) {
        return latest.isDeleteMarker()
                ? lifecycle.expiresLoneMarker(latest, now)
                : lifecycle
                        .expiryOf(latest)
                        .filter(expiry -> now.isAfter(expiry.at()))
                        .isPresent();
    }

    private static void expireLatest(KeyEdit edit, Instant now) {
        List<Version> newest = edit.newest(2);
        if (newest.isEmpty() || !isDue(Lifecycle.of(edit.bucket().config()), newest.getFirst(), now)) {
            return;
        }
        if (!newest.getFirst().isDeleteMarker()) {
            edit.deleteCurrent(edit.bucket().owner());
        } else if (newest.size() == 1) {
            edit.remove(newest.getFirst());
        }
    }

    private static void expireNoncurrent(KeyEdit edit, String versionId, Instant since, Instant now) {
        Lifecycle lifecycle = Lifecycle.of(edit.bucket().config());
        edit.version(versionId)
                .filter(version -> !version.latest() && !version.attributes().isLocked(now, false))
                .filter(version -> version.modifiedAt().compareTo(since) <= 0) // The null id may have been reused.
                .filter(version -> lifecycle.expiresNoncurrent(version, since, edit.countNewerThan(version) - 1, now))
                .ifPresent(edit::remove);
    }

    private void abortUploads(Bucket bucket, Instant now) {
        Lifecycle lifecycle = Lifecycle.of(bucket.config());
        Query query = new Query("", "", "", 0, PAGE);
        Page<Upload> page;
        do {
            page = namespace.listings(bucket).uploads(query);
            for (Upload upload : page.items()) {
                if (lifecycle.aborts(upload, now)) {
                    namespace.change(
                            bucket,
                            upload.key(),
                            edit -> edit.upload(upload.id().toString())
                                    .filter(current ->
                                            Lifecycle.of(edit.bucket().config()).aborts(current, now))
                                    .ifPresent(edit::abort));
                }
                query = new Query("", "", upload.key(), upload.id().rank(), PAGE);
            }
        } while (page.truncated());
    }
}
