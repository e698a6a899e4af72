package io.shelby4j.gateway;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.util.unit.DataSize;

/** @param cache the size of the hot cache, which is on the heap; zero turns it off */
@ConfigurationProperties("shelby.gateway")
record CacheSettings(@Nullable DataSize cache) {
    private static final long DEFAULT_BYTES = 256L << 20;

    CacheSettings {
        if (cache != null && cache.isNegative()) {
            throw new IllegalArgumentException("cache cannot be negative");
        }
    }

    /**
     * The cache takes at most an eighth of the heap by default, and never more than a third, because reads need the
     * rest.
     */
    long bytes(long heapBytes) {
        return cache == null ? Math.min(DEFAULT_BYTES, heapBytes / 8) : Math.min(cache.toBytes(), heapBytes / 3);
    }
}
