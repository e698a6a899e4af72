package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.host.Sql;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The bytes and objects that buckets hold, or a change in them, and the check against their owner's quota. */
public record Usage(long bytes, long objects) {
    private static final int SHARDS = 16;

    /** Returns the total over all of a user's buckets. */
    public static Usage of(Sql sql, String owner) {
        return sql.first("""
                SELECT coalesce(sum(bytes), 0)::bigint AS bytes, coalesce(sum(objects), 0)::bigint AS objects
                FROM usage JOIN buckets ON id = bucket WHERE owner = $1
                """, row -> new Usage(row.number("bytes"), row.number("objects")), owner)
                .orElseThrow();
    }

    /** Returns the usage by bucket id. A bucket that was never written to is left out. */
    public static Map<Long, Usage> byBucket(Sql sql, List<Bucket> buckets) {
        Object ids = buckets.stream().map(Bucket::id).toArray(Long[]::new);
        return sql
                .list(
                        "SELECT * FROM usage WHERE bucket = ANY($1)",
                        row -> Map.entry(row.number("bucket"), new Usage(row.number("bytes"), row.number("objects"))),
                        ids)
                .stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, Map.Entry::getValue, (one, other) -> one.plus(other.bytes, other.objects)));
    }

    /** Fills the table, which must be empty, from the objects and the unfinished uploads. */
    public static void recount(JdbcClient jdbc) {
        jdbc.sql("""
                INSERT INTO usage SELECT bucket, 0, sum(size), sum(objects) FROM (
                    SELECT bucket, size, 1 AS objects FROM objects WHERE content IS NOT NULL
                    UNION ALL SELECT bucket, size, 0 FROM uploads JOIN parts USING (content)) held
                GROUP BY bucket
                """).update();
    }

    Usage plus(long moreBytes, long moreObjects) {
        return new Usage(bytes + moreBytes, objects + moreObjects);
    }

    /**
     * Records this change in usage. If the owner has a quota, transactions that add to the usage take turns, so that
     * the check is exact. Other owners do not pay that cost.
     */
    void charge(Sql sql, Bucket bucket, Quota quota) {
        if (bytes == 0 && objects == 0) {
            return;
        }
        if (quota.limitsUsage() && (bytes > 0 || objects > 0)) {
            requireRoom(lockQuota(sql, bucket.owner()), of(sql, bucket.owner()));
        }
        sql.defer("""
                INSERT INTO usage VALUES ($1, $2, $3, $4) ON CONFLICT (bucket, shard)
                DO UPDATE SET bytes = usage.bytes + $3, objects = usage.objects + $4
                """, bucket.id(), ThreadLocalRandom.current().nextInt(SHARDS), bytes, objects);
    }

    /** Refuses this change if it would take the bytes or the objects over their limit. */
    void requireRoom(Quota quota, Usage before) {
        if (bytes > 0 && quota.maxBytes() != null && before.bytes + bytes > quota.maxBytes()) {
            throw ObjectError.QuotaExceeded.because("The bucket's owner uses %d of %d bytes, and this needs %d more."
                    .formatted(before.bytes, quota.maxBytes(), bytes));
        }
        if (objects > 0 && quota.maxObjects() != null && before.objects + objects > quota.maxObjects()) {
            throw ObjectError.QuotaExceeded.because(
                    "The bucket's owner has reached their quota of %d objects.".formatted(quota.maxObjects()));
        }
    }

    static Quota lockQuota(Sql sql, String owner) {
        return sql.first("SELECT * FROM users WHERE id = $1 FOR NO KEY UPDATE", Quota::from, owner)
                .orElseThrow(ObjectError.AccessDenied::exception);
    }
}
