package io.shelby4j.provider;

import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;

/**
 * Netty settings for connections that carry chunks. With the defaults, a 1 MiB chunk takes 16 reads from the socket and
 * arrives as 128 buffers.
 */
public final class BulkReads {
    public static final int MAX_PIECE_BYTES = 256 << 10;

    public static final RecvByteBufAllocator BUFFERS =
            new AdaptiveRecvByteBufAllocator(1024, 16 << 10, MAX_PIECE_BYTES);

    private BulkReads() {}
}
