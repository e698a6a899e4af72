package io.shelby4j.provider.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.ssl.SslHandler;
import io.shelby4j.protocol.BlobLayout;
import java.util.function.Consumer;

/** What both ends of a stream share: how a connection becomes one, and how a frame begins. */
public final class Frames {
    public static final String PATH = "/v1/stream";

    /** The value of the {@code Upgrade} header. */
    public static final String PROTOCOL = "shelby-stream/1";

    /** The call's number (u32), the head's length (u16) and the body's length (u32). */
    static final int PREFIX_BYTES = 10;

    static final int MAX_HEAD_BYTES = 8 << 10;

    /** A chunk with the longest proof is well within this. */
    static final int MAX_BODY_BYTES = 2 * BlobLayout.FULL_CHUNK_BYTES;

    private static final int MAX_TEXT_BYTES = 1024;

    private Frames() {}

    /** Returns the start of an answer, which the caller follows with the body. */
    public static ByteBuf answer(ByteBufAllocator allocator, int call, int status, String text, int bodyBytes) {
        return start(allocator, call, bodyBytes, head -> writeText(head.writeShort(status), text));
    }

    static ByteBuf start(ByteBufAllocator allocator, int call, int bodyBytes, Consumer<ByteBuf> writeHead) {
        ByteBuf frame = allocator.ioBuffer(512).writeInt(call).writeShort(0).writeInt(bodyBytes);
        writeHead.accept(frame);
        return frame.setShort(Integer.BYTES, frame.readableBytes() - PREFIX_BYTES);
    }

    static void writeText(ByteBuf head, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        int length = Math.min(bytes.length, MAX_TEXT_BYTES);
        head.writeShort(length).writeBytes(bytes, 0, length);
    }

    static String readText(ByteBuf head) {
        return head.readString(head.readUnsignedShort(), UTF_8);
    }

    /** Removes everything but TLS from an HTTP connection, and gives it to the reader. */
    public static void takeOver(Channel channel, FrameReader reader) {
        ChannelPipeline pipeline = channel.pipeline();
        pipeline.toMap().values().stream()
                .filter(handler -> !(handler instanceof SslHandler))
                .toList()
                .reversed()
                .forEach(pipeline::remove);
        pipeline.addLast(reader);
        channel.config().setAutoRead(true);
    }
}
