package io.shelby4j.gateway.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.shelby4j.host.Buffers;
import java.nio.ByteBuffer;
import java.time.Duration;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerResponse;

/** Writes to a client from a thread that may block. */
final class ResponseBody {
    private static final Duration STALLED_READER_LIMIT = Duration.ofMinutes(2);

    /** Netty copies smaller pieces off the heap cheaply, but takes new memory for each larger one. */
    private static final int POOLED_FROM_BYTES = 256 << 10;

    private ResponseBody() {}

    /**
     * Returns once the socket has taken the piece. If the server were given a stream of pieces instead, it would buffer
     * 128 of them ahead of a slow client.
     */
    static void write(HttpServerResponse socket, ByteBuffer piece) {
        ByteBuf bytes = piece.remaining() < POOLED_FROM_BYTES
                ? Unpooled.wrappedBuffer(piece)
                : Buffers.direct(piece.remaining()).writeBytes(piece);
        try {
            socket.send(Mono.fromSupplier(bytes::retainedDuplicate).flux().hide())
                    .then()
                    .block(STALLED_READER_LIMIT);
        } finally {
            bytes.release();
        }
    }

    /** Sends the headers and the body in one write. */
    static void writeWhole(HttpServerResponse socket, byte[] body) {
        socket.send(Mono.just(Unpooled.wrappedBuffer(body))).then().block(STALLED_READER_LIMIT);
    }

    static void writeHeadersOnly(HttpServerResponse socket) {
        socket.sendHeaders().then().block(STALLED_READER_LIMIT);
    }
}
