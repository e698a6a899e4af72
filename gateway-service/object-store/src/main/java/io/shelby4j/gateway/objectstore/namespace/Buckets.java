package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.host.Database;
import io.shelby4j.host.LeasedCache;
import io.shelby4j.host.Sql;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** The table of buckets. */
public final class Buckets {
    private static final Pattern NAME = Pattern.compile("[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]");
    private static final Pattern NOT_A_HOST_NAME = Pattern.compile(".*(\\.\\.|\\.-|-\\.).*|\\d+\\.\\d+\\.\\d+\\.\\d+");

    private final Database database;
    private final Clock clock;
    private final LeasedCache<String, Bucket> byName;

    public Buckets(Database database, Clock clock) {
        this.database = database;
        this.byName = new LeasedCache<>(
                name -> database.sql().first("SELECT * FROM buckets WHERE name = $1", Bucket::from, name));
        this.clock = clock;
    }

    public Optional<Bucket> find(String name) {
        return NAME.matcher(name).matches() ? byName.find(name) : Optional.empty();
    }

    public List<Bucket> ownedBy(String owner, String prefix, String after, int limit) {
        if ((prefix + after).contains("\0")) {
            return List.of();
        }
        return database.sql()
                .list(
                        "SELECT * FROM buckets WHERE owner = $1 AND starts_with(name, $2) AND name > $3 ORDER BY name LIMIT $4",
                        Bucket::from,
                        owner,
                        prefix,
                        after,
                        limit);
    }

    /** The next buckets by name: one owner's, or everybody's if the owner is empty. */
    public List<Bucket> after(String name, String owner, int limit) {
        return database.sql()
                .list(
                        "SELECT * FROM buckets WHERE name > $1 AND $2 IN ('', owner) ORDER BY name LIMIT $3",
                        Bucket::from,
                        name,
                        owner,
                        limit);
    }

    /** The next buckets, in order of id, that may have this document. */
    public List<Bucket> having(BucketConfig.Document kind, long afterId, int limit) {
        return database.sql()
                .list(
                        "SELECT * FROM buckets WHERE id > $1 AND strpos(config, $2) > 0 ORDER BY id LIMIT $3",
                        Bucket::from,
                        afterId,
                        '"' + kind.name() + '"',
                        limit);
    }

    /** Returns false, and changes nothing, if the name is taken. */
    public boolean create(String name, User owner, BucketConfig config) {
        if (!NAME.matcher(name).matches() || NOT_A_HOST_NAME.matcher(name).matches()) {
            throw ObjectError.InvalidBucketName.exception();
        }
        return database.transaction(sql -> {
            Integer most = Usage.lockQuota(sql, owner.id()).maxBuckets();
            boolean created = sql.update(
                            "INSERT INTO buckets (name, owner, created_at, config) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING",
                            name,
                            owner.id(),
                            clock.instant(),
                            config.toJson())
                    > 0;
            if (created
                    && most != null
                    && sql.any("SELECT FROM buckets WHERE owner = $1 OFFSET $2 LIMIT 1", owner.id(), most)) {
                throw ObjectError.TooManyBuckets.because("Your quota is " + most + " buckets.");
            }
            return created;
        });
    }

    /** Applies a change to the bucket's current settings, after waiting for any key edits that are in progress. */
    public void configure(Bucket bucket, UnaryOperator<BucketConfig> change) {
        database.inTransaction(sql -> sql.update(
                "UPDATE buckets SET config = $2 WHERE id = $1",
                bucket.id(),
                change.apply(lock(sql, bucket)).toJson()));
        LeasedCache.awaitExpiry();
    }

    /** Deletes a bucket that has no versions, and its unfinished uploads with it. */
    public void delete(Bucket bucket) {
        database.inTransaction(sql -> {
            lock(sql, bucket);
            if (sql.any("SELECT FROM objects WHERE bucket = $1 LIMIT 1", bucket.id())) {
                throw ObjectError.BucketNotEmpty.exception();
            }
            for (UUID content : sql.list(
                    "DELETE FROM uploads WHERE bucket = $1 RETURNING content",
                    row -> row.uuid("content"),
                    bucket.id())) {
                Parts.removeAll(sql, content);
                Extents.remove(sql, content);
            }
            sql.update("DELETE FROM buckets WHERE id = $1", bucket.id());
        });
        LeasedCache.awaitExpiry();
    }

    /**
     * The id of the bucket's advisory lock, which key edits take in shared mode. Unlike a row lock it queues fairly, so
     * a stream of edits cannot starve a change to the bucket.
     */
    static long lockId(Bucket bucket) {
        return Long.MIN_VALUE + bucket.id();
    }

    private static BucketConfig lock(Sql sql, Bucket bucket) {
        sql.any("SELECT pg_advisory_xact_lock($1)", lockId(bucket));
        return sql.first("SELECT config FROM buckets WHERE id = $1 FOR UPDATE", BucketConfig::from, bucket.id())
                .orElseThrow(ObjectError.NoSuchBucket::exception);
    }
}
