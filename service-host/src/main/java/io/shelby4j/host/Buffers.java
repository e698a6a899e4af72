package io.shelby4j.host;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;

/** Pooled off-heap buffers for chunks. */
public final class Buffers {
    /**
     * Few arenas and no per-thread caches: buffers of about a mebibyte pass between short-lived virtual threads, and
     * memory held back for each thread would escape the limits that callers keep.
     */
    private static final ByteBufAllocator POOL = new PooledByteBufAllocator(true, 0, 2, 8192, 10, 0, 0, false);

    private Buffers() {}

    /** An empty buffer of this capacity, holding whatever its last user left. The caller releases it. */
    public static ByteBuf direct(int capacity) {
        return POOL.directBuffer(capacity, capacity);
    }
}
