package io.shelby4j.gateway.objectstore.namespace;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.host.Columns;
import io.shelby4j.host.Sql;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Pages of a bucket's objects, versions or uploads.
 *
 * <p>A page is one query that steps through an index. At a common prefix it skips all the keys that share the prefix,
 * so its cost does not depend on how many keys the bucket or the prefix holds. No UTF-8 byte is 0xFF, so a prefix
 * followed by that byte sorts after every key that starts with the prefix.
 */
public final class Listings {
    private static final String PAGE = """
            WITH RECURSIVE page (n, key, rank, common) AS (
                SELECT 0, $2::bytea, $3::bigint, NULL::bytea
                UNION ALL
                SELECT n + 1, next.key, next.rank,
                       CASE WHEN length($6::bytea) > 0 AND found > 0
                            THEN substring(next.key FOR length($4::bytea) + found + length($6::bytea) - 1) END
                FROM page, LATERAL (
                    SELECT key, rank, position($6::bytea IN substring(key FROM length($4::bytea) + 1)) AS found
                    FROM %1$s
                    WHERE bucket = $1 AND %2$s AND key < $5
                      AND (key, rank) > (coalesce(page.common || '\\xff'::bytea, page.key), page.rank)
                    ORDER BY key, rank LIMIT 1) next
                WHERE n < $7)
            SELECT common, listed.* FROM page, LATERAL (
                SELECT * FROM %1$s WHERE bucket = $1 AND key = page.key AND rank = page.rank LIMIT 1) listed
            WHERE n > 0 ORDER BY n
            """;
    private static final String OBJECTS = PAGE.formatted("objects", "latest AND content IS NOT NULL");
    private static final String VERSIONS = PAGE.formatted("objects", "true");
    private static final String UPLOADS = PAGE.formatted("uploads", "true");

    private final Sql sql;
    private final Bucket bucket;

    /**
     * The page to list.
     *
     * @param delimiter empty for none
     * @param afterRank the rank after which to continue among the versions or uploads of {@code afterKey}
     */
    public record Query(String prefix, String delimiter, String afterKey, long afterRank, int limit) {
        /** The {@code afterRank} that skips everything under {@code afterKey}. */
        public static final long PAST_KEY = Long.MAX_VALUE;
    }

    /** @param commonPrefix present if the entry stands for all the keys under it, of which {@code item} is the first */
    public record Entry<T>(@Nullable String commonPrefix, T item) {}

    public record Page<T>(List<Entry<T>> entries, boolean truncated) {
        public List<T> items() {
            return entries.stream()
                    .filter(entry -> entry.commonPrefix() == null)
                    .map(Entry::item)
                    .toList();
        }
    }

    Listings(Sql sql, Bucket bucket) {
        this.sql = sql;
        this.bucket = bucket;
    }

    public Page<Version> objects(Query query) {
        return page(OBJECTS, query, Version::from);
    }

    public Page<Version> versions(Query query) {
        return page(VERSIONS, query, Version::from);
    }

    public Page<Upload> uploads(Query query) {
        return page(UPLOADS, query, Upload::from);
    }

    private <T> Page<T> page(String statement, Query query, Function<Columns, T> read) {
        if (query.limit() == 0) {
            return new Page<>(List.of(), false);
        }
        byte[] prefix = query.prefix().getBytes(UTF_8);
        byte[] after = start(query);
        boolean fromPrefix = Arrays.compareUnsigned(after, prefix) < 0;
        List<Entry<T>> entries = sql.list(
                statement,
                row -> {
                    byte[] common = row.orNull("common", byte[].class);
                    return new Entry<>(common == null ? null : new String(common, UTF_8), read.apply(row));
                },
                bucket.id(),
                fromPrefix ? prefix : after,
                fromPrefix ? Long.MIN_VALUE : query.afterRank(),
                prefix,
                past(query.prefix()),
                query.delimiter().getBytes(UTF_8),
                query.limit() + 1);
        return new Page<>(entries.subList(0, Math.min(entries.size(), query.limit())), entries.size() > query.limit());
    }

    /** A marker within a common prefix sorts after that prefix, so the prefix has been listed already. */
    private static byte[] start(Query query) {
        String marker = query.afterKey();
        boolean mayBeInside = !query.delimiter().isEmpty() && marker.startsWith(query.prefix());
        int found =
                mayBeInside ? marker.indexOf(query.delimiter(), query.prefix().length()) : -1;
        return found < 0
                ? marker.getBytes(UTF_8)
                : past(marker.substring(0, found + query.delimiter().length()));
    }

    private static byte[] past(String prefix) {
        byte[] bytes = prefix.getBytes(UTF_8);
        return ByteBuffer.allocate(bytes.length + 1).put(bytes).put((byte) 0xff).array();
    }
}
