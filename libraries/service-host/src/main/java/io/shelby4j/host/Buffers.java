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
    /** Direct I/O needs memory that starts at a page. Netty can align memory only if the JVM lets it use {@code Unsafe}. */
    private static final int ALIGNMENT_BYTES =
            PooledByteBufAllocator.isDirectMemoryCacheAlignmentSupported() ? 4096 : 0;

    /**
     * The allocator has few arenas and no per-thread caches. Buffers of about a mebibyte pass between short-lived
     * virtual threads, and memory cached for each thread would not count towards the limits that callers enforce.
     */
    private static final ByteBufAllocator POOL =
            new PooledByteBufAllocator(true, 0, 2, 8192, 10, 0, 0, false, ALIGNMENT_BYTES);

    private static final int CHUNK_BYTES = 1 << 20;
    private static final long MAX_RETAINED = Math.min(256, PlatformDependent.maxDirectMemory() / 4 / CHUNK_BYTES);

    /**
     * Netty's pool frees memory as soon as it is unused, so each upload would have to map and zero it again. To prevent
     * that, this list holds one reference to some chunk buffers. A buffer with no other reference is free.
     */
    private static final List<ByteBuf> retained = new ArrayList<>();

    private Buffers() {}

    /** Returns an empty buffer of this capacity, whose memory is not cleared. The caller must release it. */
    public static ByteBuf direct(int capacity) {
        ByteBuf chunk = capacity > CHUNK_BYTES / 2 && capacity <= CHUNK_BYTES ? takeRetained() : null;
        return chunk == null
                ? POOL.directBuffer(capacity, capacity)
                : chunk.slice(0, capacity).clear();
    }

    private static synchronized @Nullable ByteBuf takeRetained() {
        for (ByteBuf chunk : retained) {
            if (chunk.refCnt() == 1) {
                return chunk.retain();
            }
        }
        if (retained.size() >= MAX_RETAINED) {
            return null;
        }
        retained.add(POOL.directBuffer(CHUNK_BYTES, CHUNK_BYTES));
        return retained.getLast().retain();
    }
}
