package io.shelby4j.provider.stream;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.util.ReferenceCountUtil;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Splits a connection's bytes into frames. A body is passed on piece by piece, so that it is copied only once, to where
 * it is needed. A frame that breaks the format closes the connection. Everything here runs on the event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Netty reports failures through the pipeline.
public abstract class FrameReader extends ChannelInboundHandlerAdapter {
    private static final Logger log = LoggerFactory.getLogger(FrameReader.class);

    protected final Channel channel;

    private ByteBuf unread = Unpooled.EMPTY_BUFFER;
    private boolean inFrame;
    private int bodyBytesLeft;
    private boolean parsing;

    /** Absent between frames, and until the subclass has said where the current frame's body goes. */
    private @Nullable Body body;

    /** The destination of one frame's body. */
    public interface Body {
        Body DISCARDED = _ -> {};

        /** The piece is valid only during the call. */
        void accept(ByteBuf piece);

        /** @param whole false if the connection closed first */
        default void end(boolean whole) {}
    }

    protected FrameReader(Channel channel) {
        this.channel = channel;
    }

    /** Nothing more is read until {@link #readBody} has been called, which may be later. The head is valid only during the call. */
    protected abstract void onFrame(int call, ByteBuf head, int bodyBytes);

    /** While this is false, no new frame is started. Call {@link #resume} when it changes. */
    protected boolean hasRoom() {
        return true;
    }

    protected final void readBody(Body destination) {
        if (channel.isActive()) {
            body = destination;
            resume();
        } else {
            destination.end(false);
        }
    }

    protected final void resume() {
        if (parsing || !channel.isActive()) {
            return;
        }
        parsing = true;
        try {
            while (inFrame ? continueBody() : startFrame()) {
                // Each step consumes some bytes or ends a frame.
            }
            channel.config().setAutoRead(inFrame ? body != null : hasRoom());
        } catch (RuntimeException e) {
            abort(e);
        } finally {
            parsing = false;
        }
        if (!unread.isReadable()) {
            dropUnread();
        }
    }

    private boolean startFrame() {
        if (!hasRoom() || unread.readableBytes() < Frames.PREFIX_BYTES) {
            return false;
        }
        int at = unread.readerIndex();
        int headBytes = unread.getUnsignedShort(at + Integer.BYTES);
        long bodyBytes = unread.getUnsignedInt(at + Integer.BYTES + Short.BYTES);
        if (headBytes > Frames.MAX_HEAD_BYTES || bodyBytes > Frames.MAX_BODY_BYTES) {
            throw new IllegalArgumentException("a frame is too long");
        }
        if (unread.readableBytes() < Frames.PREFIX_BYTES + headBytes) {
            return false;
        }
        inFrame = true;
        bodyBytesLeft = (int) bodyBytes;
        onFrame(unread.getInt(at), unread.skipBytes(Frames.PREFIX_BYTES).readSlice(headBytes), bodyBytesLeft);
        return true;
    }

    private boolean continueBody() {
        Body destination = body;
        if (destination == null) {
            return false;
        }
        int count = Math.min(bodyBytesLeft, unread.readableBytes());
        if (count > 0) {
            destination.accept(unread.readSlice(count));
            bodyBytesLeft -= count;
        }
        if (bodyBytesLeft == 0) {
            inFrame = false;
            body = null;
            destination.end(true);
        }
        return !inFrame;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof ByteBuf bytes) {
            unread = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(
                    context.alloc(), unread.discardSomeReadBytes(), bytes);
            resume();
        } else {
            ReferenceCountUtil.release(message); // The end of the HTTP exchange that opened the stream.
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        Body destination = body;
        body = null;
        if (destination != null) {
            destination.end(false);
        }
        dropUnread();
    }

    @Override
    public final void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        abort(cause);
    }

    private void abort(Throwable cause) {
        log.debug("Closing the stream with {}", channel.remoteAddress(), cause);
        channel.close();
    }

    private void dropUnread() {
        unread.release();
        unread = Unpooled.EMPTY_BUFFER;
    }
}
