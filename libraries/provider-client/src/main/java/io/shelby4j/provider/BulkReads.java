package io.shelby4j.provider;

import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;

/** For connections that carry chunks. By default Netty takes one in 16 reads, and hands it on in 128 pieces. */
public final class BulkReads {
    public static final int MAX_PIECE_BYTES = 256 << 10;

    public static final RecvByteBufAllocator BUFFERS =
            new AdaptiveRecvByteBufAllocator(1024, 16 << 10, MAX_PIECE_BYTES);

    private BulkReads() {}
}
