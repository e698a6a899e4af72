package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.checksums.ChecksumPlan;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Versioning;
import io.shelby4j.host.Sql;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The changes that can be made to a key while it is locked. */
public final class KeyEdit extends KeyView {
    private final Quota quota;
    private final Instant now;
    private final @Nullable Shared shared;
    private Usage change = new Usage(0, 0);

    /**
     * What an edit gets from a transaction that it shares with others. Such an edit may only read the key and then put it.
     *
     * @param rows sent by whoever commits
     */
    record Shared(Optional<Version> latest, NewVersions rows) {}

    KeyEdit(Sql sql, Bucket bucket, String key, Quota quota, Clock clock, @Nullable Shared shared) {
        super(sql, bucket, key);
        this.quota = quota;
        this.now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        this.shared = shared;
    }

    /** Reads the bucket again, since versioning may have been enabled while the request's body was arriving. */
    static KeyEdit lock(Sql sql, Bucket bucket, String key, Clock clock) {
        Map.Entry<Bucket, Quota> fresh = sql.first(
                        """
                SELECT buckets.*, max_bytes, max_objects, max_buckets,
                       pg_advisory_xact_lock_shared($4) IS NULL AS bucket_lock, pg_advisory_xact_lock($2, $3) IS NULL AS key_lock
                FROM buckets JOIN users ON users.id = owner WHERE buckets.id = $1 FOR KEY SHARE OF buckets
                """,
                        row -> Map.entry(Bucket.from(row), Quota.from(row)),
                        bucket.id(),
                        Long.hashCode(bucket.id()),
                        key.hashCode(),
                        Buckets.lockId(bucket))
                .orElseThrow(ObjectError.NoSuchBucket::exception);
        return new KeyEdit(sql, fresh.getKey(), key, fresh.getValue(), clock, null);
    }

    @Override
    public Optional<Version> latest() {
        return shared == null ? super.latest() : shared.latest();
    }

    public Bucket bucket() {
        return bucket;
    }

    public Instant now() {
        return now;
    }

    /** Makes new bytes the latest version. */
    public Version put(Content content, List<Extent> extents, Attributes attributes) {
        change = change.plus(content.size(), 1);
        return addVersion(content, extents, attributes);
    }

    /** Makes the latest version one that shares all the bytes of {@code source}. */
    public Version putCopy(Content source, @Nullable Checksum checksum, Attributes attributes) {
        Content copy = new Content(UUID.randomUUID(), source.size(), source.etag(), source.partCount(), checksum);
        if (source.partCount() > 0) {
            // Parts go first: if the extents still exist below, so did the parts.
            Parts.share(sql, source.id(), copy.id());
        }
        if (Extents.share(sql, source.id(), copy.id()) != source.size()) {
            throw new VersionChangedException();
        }
        change = change.plus(copy.size(), 1);
        return addVersion(copy, List.of(), attributes);
    }

    /** Deletes the key without naming a version. Returns the new delete marker, if the bucket keeps versions. */
    public Optional<Version> deleteCurrent(String requester) {
        if (bucket.config().versioning() == Versioning.NEVER_ENABLED) {
            latest().ifPresent(this::erase);
            return Optional.empty();
        }
        return Optional.of(addVersion(null, List.of(), Attributes.ownedBy(requester)));
    }

    /** Deletes a version for good. */
    public void remove(Version version) {
        erase(version);
        if (version.latest()) {
            latest().ifPresent(next -> setLatest(next, true));
        }
    }

    public void setAttributes(Version version, Attributes attributes) {
        sql.defer(
                "UPDATE objects SET attributes = $4 WHERE bucket = $1 AND key = $2 AND rank = $3",
                bucket.id(),
                keyBytes,
                version.rank(),
                attributes.toJson());
    }

    public Upload startUpload(@Nullable ChecksumPlan plan, Map<String, String> startedWith, Attributes attributes) {
        return sql.first(
                        """
                INSERT INTO uploads
                SELECT $1, $2, greatest($3, max(rank) + 1), $4, $5, $6, $7, $8 FROM uploads WHERE bucket = $1 AND key = $2
                RETURNING *
                """,
                        Upload::from,
                        bucket.id(),
                        keyBytes,
                        micros(),
                        UUID.randomUUID(),
                        now,
                        Objects.toString(plan, null),
                        StoredJson.MAPPER.writeValueAsString(startedWith),
                        attributes.toJson())
                .orElseThrow();
    }

    /** Adds a part, in place of any with its number. */
    public void putPart(Upload upload, Part part, List<Extent> extents) {
        dropParts(upload, List.of(part.number()));
        Parts.add(sql, upload.content(), part);
        Extents.add(sql, upload.content(), part.number(), extents);
        change = change.plus(part.size(), 0);
    }

    /** Makes the upload the latest version, without the parts that the client left out. */
    public Version complete(Upload upload, Content content, List<Integer> unusedParts, Attributes attributes) {
        dropParts(upload, unusedParts);
        Extents.join(sql, upload.content());
        forget(upload);
        change = change.plus(0, 1);
        return addVersion(content, List.of(), attributes);
    }

    public void abort(Upload upload) {
        change = change.plus(-Parts.removeAll(sql, upload.content()), 0);
        Extents.remove(sql, upload.content());
        forget(upload);
    }

    Usage change() {
        return change;
    }

    void chargeUsage() {
        change.charge(sql, bucket, quota);
    }

    private Version addVersion(@Nullable Content content, List<Extent> extents, Attributes attributes) {
        Versioning versioning = bucket.config().versioning();
        Optional<Version> previous = latest();
        Optional<Version> replaced = switch (versioning) {
            case ENABLED -> Optional.empty();
            case NEVER_ENABLED -> previous;
            case SUSPENDED -> version(Version.NULL_ID);
        };
        replaced.ifPresent(this::erase);
        previous.filter(_ -> !previous.equals(replaced)).ifPresent(older -> setLatest(older, false));

        // The rank follows the time, but always sorts ahead of the previous version, even if replicas' clocks disagree.
        long rank = Math.min(-micros(), previous.map(older -> older.rank() - 1).orElse(0L));
        String id =
                versioning == Versioning.ENABLED ? new RankedId(rank, UUID.randomUUID()).toString() : Version.NULL_ID;
        Version version = new Version(key, rank, id, true, now, content, attributes);
        NewVersions rows = shared == null ? new NewVersions() : shared.rows();
        rows.add(bucket, version, extents);
        if (shared == null) {
            rows.sendTo(sql);
        }
        return version;
    }

    private void erase(Version version) {
        sql.defer(
                "DELETE FROM objects WHERE bucket = $1 AND key = $2 AND rank = $3",
                bucket.id(),
                keyBytes,
                version.rank());
        Content content = version.content();
        if (content != null) {
            Extents.remove(sql, content.id());
            if (content.partCount() > 0) {
                Parts.removeAll(sql, content.id());
            }
            change = change.plus(-content.size(), -1);
        }
    }

    private void setLatest(Version version, boolean latest) {
        sql.defer(
                "UPDATE objects SET latest = $4 WHERE bucket = $1 AND key = $2 AND rank = $3",
                bucket.id(),
                keyBytes,
                version.rank(),
                latest);
    }

    private void dropParts(Upload upload, List<Integer> numbers) {
        long bytes = numbers.isEmpty() ? 0 : Parts.remove(sql, upload.content(), numbers);
        if (bytes > 0) {
            Extents.removeParts(sql, upload.content(), numbers);
            change = change.plus(-bytes, 0);
        }
    }

    private void forget(Upload upload) {
        sql.defer(
                "DELETE FROM uploads WHERE bucket = $1 AND key = $2 AND rank = $3",
                bucket.id(),
                keyBytes,
                upload.id().rank());
    }

    private long micros() {
        return ChronoUnit.MICROS.between(Instant.EPOCH, now);
    }
}
