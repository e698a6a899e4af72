package io.shelby4j.gateway.objectstore.identity;

import io.shelby4j.host.Columns;
import org.jspecify.annotations.Nullable;

/**
 * The most that a user's buckets may hold, including old versions and unfinished uploads. An absent limit means no
 * limit.
 */
public record Quota(
        @Nullable Long maxBytes,
        @Nullable Long maxObjects,
        @Nullable Integer maxBuckets) {
    public static final Quota NONE = new Quota(null, null, null);

    public Quota {
        if ((maxBytes != null && maxBytes < 0)
                || (maxObjects != null && maxObjects < 0)
                || (maxBuckets != null && maxBuckets < 0)) {
            throw new IllegalArgumentException("a quota cannot be negative");
        }
    }

    public static Quota from(Columns row) {
        return new Quota(
                row.orNull("max_bytes", Long.class),
                row.orNull("max_objects", Long.class),
                row.orNull("max_buckets", Integer.class));
    }

    public boolean limitsUsage() {
        return maxBytes != null || maxObjects != null;
    }
}
