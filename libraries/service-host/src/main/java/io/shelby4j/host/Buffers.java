package io.shelby4j.host;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.util.internal.PlatformDependent;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Pooled off-heap buffers for chunks. */
public final class Buffers {
    /**
     * Few arenas and no per-thread caches: buffers of about a mebibyte pass between short-lived virtual threads, and
     * memory held back for each thread would escape the limits that callers keep.
     */
    private static final ByteBufAllocator POOL = new PooledByteBufAllocator(true, 0, 2, 8192, 10, 0, 0, false);

    private static final int CHUNK_BYTES = 1 << 20;
    private static final long MAX_KEPT = Math.min(256, PlatformDependent.maxDirectMemory() / 4 / CHUNK_BYTES);

    /**
     * The pool gives memory back the moment that it is unused, and each upload would then have it mapped and zeroed again.
     * So this list keeps a reference to some chunks; one that has no other is free.
     */
    private static final List<ByteBuf> kept = new ArrayList<>();

    private Buffers() {}

    /** An empty buffer of this capacity, holding whatever its last user left. The caller releases it. */
    public static ByteBuf direct(int capacity) {
        ByteBuf chunk = capacity > CHUNK_BYTES / 2 && capacity <= CHUNK_BYTES ? takeKept() : null;
        return chunk == null
                ? POOL.directBuffer(capacity, capacity)
                : chunk.slice(0, capacity).clear();
    }

    private static synchronized @Nullable ByteBuf takeKept() {
        for (ByteBuf chunk : kept) {
            if (chunk.refCnt() == 1) {
                return chunk.retain();
            }
        }
        if (kept.size() >= MAX_KEPT) {
            return null;
        }
        kept.add(POOL.directBuffer(CHUNK_BYTES, CHUNK_BYTES));
        return kept.getLast().retain();
    }
}
