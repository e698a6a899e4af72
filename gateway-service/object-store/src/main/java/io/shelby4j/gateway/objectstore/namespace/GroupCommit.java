package io.shelby4j.gateway.objectstore.namespace;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.host.Batcher;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseException;
import io.shelby4j.host.Sql;
import java.time.Clock;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Commits concurrent PUTs to one bucket in one transaction, whose statements then cost little more than one PUT's. Anything
 * unusual, such as a key that is locked or a write that is refused, is left for a transaction of its own.
 */
final class GroupCommit {
    private static final int MAX_PUTS = 64;

    private final Database database;
    private final Clock clock;
    private final Batcher<Long, Put> batcher = new Batcher<>(MAX_PUTS, (_, puts) -> commit(puts));

    private static final class Put {
        final Bucket bucket;
        final String key;
        final Function<KeyEdit, Version> work;

        @Nullable
        Version committed;

        @Nullable
        DatabaseException failure;

        Put(Bucket bucket, String key, Function<KeyEdit, Version> work) {
            this.bucket = bucket;
            this.key = key;
            this.work = work;
        }
    }

    /** @param keys the hashes of the keys whose locks were free */
    private record Locked(Bucket bucket, Quota quota, Set<Integer> keys) {}

    GroupCommit(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    /** Returns nothing if the work has had no effect, and must be run alone. */
    Optional<Version> tryPut(Bucket bucket, String key, Function<KeyEdit, Version> work) {
        Put put = new Put(bucket, key, work);
        batcher.submit(bucket.id(), put);
        if (put.failure != null) {
            throw put.failure;
        }
        return Optional.ofNullable(put.committed);
    }

    private void commit(List<Put> puts) {
        try {
            database.transaction(sql -> apply(sql, puts)).forEach((put, version) -> put.committed = version);
        } catch (DatabaseException e) {
            // After any other failure the transaction may have committed, so its writes must not be repeated.
            if (e.kind() != DatabaseException.Kind.CONSTRAINT && e.kind() != DatabaseException.Kind.DEADLOCK) {
                puts.forEach(put -> put.failure = e);
            }
        } catch (RefusedException _) {
            // The transaction was rolled back, and the write that was refused will be refused again by itself.
        }
    }

    private Map<Put, Version> apply(Sql sql, List<Put> puts) {
        Locked locked = lock(sql, puts);
        Map<String, Version> latest = latest(sql, locked.bucket(), puts);
        Map<Put, Version> versions = new HashMap<>();
        Set<String> written = new HashSet<>();
        NewVersions rows = new NewVersions();
        Usage total = new Usage(0, 0);
        for (Put put : puts) {
            if (locked.keys().contains(put.key.hashCode()) && written.add(put.key)) {
                KeyEdit edit = new KeyEdit(
                        sql,
                        locked.bucket(),
                        put.key,
                        locked.quota(),
                        clock,
                        new KeyEdit.Shared(Optional.ofNullable(latest.get(put.key)), rows));
                versions.put(put, put.work.apply(edit));
                if (locked.quota().limitsUsage()) {
                    edit.chargeUsage();
                } else {
                    total = total.plus(edit.change().bytes(), edit.change().objects());
                }
            }
        }
        rows.sendTo(sql);
        total.charge(sql, locked.bucket(), locked.quota());
        return versions;
    }

    /** Takes the same locks as {@link KeyEdit#lock}, but waits for no key. */
    private static Locked lock(Sql sql, List<Put> puts) {
        Bucket bucket = puts.getFirst().bucket;
        return sql.first(
                        """
                        SELECT buckets.*, max_bytes, max_objects, max_buckets,
                            pg_advisory_xact_lock_shared($4) IS NULL AS bucket_lock,
                            ARRAY(SELECT DISTINCT hash FROM unnest($3::integer[]) hash WHERE pg_try_advisory_xact_lock($2, hash)) AS keys
                        FROM buckets JOIN users ON users.id = owner WHERE buckets.id = $1 FOR KEY SHARE OF buckets
                        """,
                        row -> new Locked(Bucket.from(row), Quota.from(row), Set.of(row.get("keys", Integer[].class))),
                        bucket.id(),
                        Long.hashCode(bucket.id()),
                        puts.stream().mapToInt(put -> put.key.hashCode()).toArray(),
                        Buckets.lockId(bucket))
                .orElseThrow(ObjectError.NoSuchBucket::exception);
    }

    /** This must be a statement of its own, so that it sees whatever was committed before the locks were granted. */
    private static Map<String, Version> latest(Sql sql, Bucket bucket, List<Put> puts) {
        return sql
                .list(
                        """
                        SELECT version.* FROM unnest($2::bytea[]) wanted,
                            LATERAL (SELECT * FROM objects WHERE bucket = $1 AND key = wanted ORDER BY rank LIMIT 1) version
                        """,
                        Version::from,
                        bucket.id(),
                        puts.stream()
                                .map(put -> put.key)
                                .distinct()
                                .map(key -> key.getBytes(UTF_8))
                                .toArray(byte[][]::new))
                .stream()
                .collect(Collectors.toMap(Version::key, version -> version));
    }
}
