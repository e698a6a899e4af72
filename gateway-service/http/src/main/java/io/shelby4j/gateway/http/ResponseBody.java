package io.shelby4j.gateway.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.shelby4j.host.Buffers;
import java.nio.ByteBuffer;
import java.time.Duration;
import reactor.core.publisher.Mono;
import reactor.netty.NettyOutbound;
import reactor.netty.http.server.HttpServerResponse;

/** Writes one response's body from a thread that may block. */
final class ResponseBody {
    private static final Duration STALLED_READER_LIMIT = Duration.ofMinutes(2);

    /** Netty copies smaller pieces off the heap cheaply, but takes new memory for each larger one. */
    private static final int POOLED_FROM_BYTES = 256 << 10;

    /** A body up to this size may outlive its request's share of memory, since it costs about as much as its connection. */
    private static final int SMALL_BYTES = 128 << 10;

    private final HttpServerResponse socket;
    private final long length;
    private Mono<Void> rest = Mono.empty();

    /** @param length negative if it is not known */
    ResponseBody(HttpServerResponse socket, long length) {
        this.socket = socket;
        this.length = length;
    }

    /**
     * Returns once the socket has taken the piece. If the server were given a stream of pieces instead, it would buffer 128 of
     * them ahead of a slow client. Only a piece that is a whole small body is left for {@link #rest}.
     */
    void write(ByteBuffer piece) {
        if (piece.remaining() == length && length <= SMALL_BYTES) {
            rest = whole(Unpooled.copiedBuffer(piece));
            return;
        }
        ByteBuf bytes = piece.remaining() < POOLED_FROM_BYTES
                ? Unpooled.wrappedBuffer(piece)
                : Buffers.direct(piece.remaining()).writeBytes(piece);
        try {
            limited(socket.send(
                            Mono.fromSupplier(bytes::retainedDuplicate).flux().hide()))
                    .block();
        } finally {
            bytes.release();
        }
    }

    void writeWhole(byte[] body) {
        Mono<Void> write = whole(Unpooled.wrappedBuffer(body));
        if (body.length <= SMALL_BYTES) {
            rest = write;
        } else {
            write.block();
        }
    }

    void writeHeadersOnly() {
        rest = Mono.defer(() -> limited(socket.sendHeaders()));
    }

    /** Returns the write that is left to make. No thread need wait for it, which saves a small request two thread switches. */
    Mono<Void> rest() {
        return rest;
    }

    /** Sends the headers and the body in one write. */
    private Mono<Void> whole(ByteBuf body) {
        return Mono.defer(() -> limited(socket.send(Mono.just(body))));
    }

    private static Mono<Void> limited(NettyOutbound write) {
        return write.then().timeout(STALLED_READER_LIMIT);
    }
}
