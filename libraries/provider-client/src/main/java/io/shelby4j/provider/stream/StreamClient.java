package io.shelby4j.provider.stream;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.util.collection.IntObjectHashMap;
import io.netty.util.collection.IntObjectMap;
import io.shelby4j.payments.PaymentDemand;
import io.shelby4j.payments.PaymentRefused;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/** The calling end of one stream. Its state belongs to the event loop. */
@SuppressWarnings("FutureReturnValueIgnored") // Netty reports failures through the pipeline.
final class StreamClient extends FrameReader {
    /** Cancelled calls count too, so this bounds what a provider that has stopped can make the caller hold. */
    private static final int MAX_UNANSWERED = 512;

    /** A stream that is silent for this long is closed, whether it is unused or its provider has gone. No caller waits longer. */
    private static final Duration SILENCE_LIMIT = Duration.ofSeconds(35);

    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(5);

    private final IntFunction<byte[]> arrays;
    private final IntObjectMap<Call> unanswered = new IntObjectHashMap<>();
    private final Future<?> silenceCheck;
    private int nextCall;
    private long silentSinceNanos = System.nanoTime();

    private static final class Call implements Body {
        private final MonoSink<byte[]> result;
        private final int answerBytes;
        private byte[] answer = new byte[0];
        private int filled;

        Call(MonoSink<byte[]> result, int answerBytes) {
            this.result = result;
            this.answerBytes = answerBytes;
        }

        @Override
        public void accept(ByteBuf piece) {
            int count = piece.readableBytes();
            piece.readBytes(answer, filled, count);
            filled += count;
        }

        @Override
        public void end(boolean whole) {
            if (whole) {
                result.success(answer);
            } else {
                result.error(new ProviderException(Reason.UNAVAILABLE, "the connection was closed"));
            }
        }
    }

    StreamClient(Channel channel, IntFunction<byte[]> arrays) {
        super(channel);
        this.arrays = arrays;
        this.silenceCheck = channel.eventLoop()
                .scheduleAtFixedRate(
                        this::closeIfSilent, CHECK_INTERVAL.toNanos(), CHECK_INTERVAL.toNanos(), TimeUnit.NANOSECONDS);
    }

    boolean isOpen() {
        return channel.isActive();
    }

    void close() {
        channel.close();
    }

    /** The caller keeps its own reference to the body. */
    Mono<byte[]> call(StreamRequest request, ByteBuf body, int answerBytes) {
        return Mono.create(result -> {
            ByteBuf sent = body.retainedDuplicate();
            channel.eventLoop().execute(() -> send(request, sent, new Call(result, answerBytes)));
        });
    }

    private void send(StreamRequest request, ByteBuf body, Call call) {
        if (!channel.isActive() || unanswered.size() >= MAX_UNANSWERED) {
            body.release();
            call.result.error(new ProviderException(
                    Reason.UNAVAILABLE,
                    channel.isActive() ? "too many calls are waiting for it" : "the connection was closed"));
            return;
        }
        if (unanswered.isEmpty()) {
            silentSinceNanos = System.nanoTime();
        }
        unanswered.put(++nextCall, call);
        ByteBuf start = Frames.start(channel.alloc(), nextCall, body.readableBytes(), request::writeTo);
        if (!body.isReadable()) {
            body.release();
            channel.writeAndFlush(start, channel.voidPromise());
            return;
        }
        channel.write(start, channel.voidPromise());
        ChannelFuture written = channel.writeAndFlush(body).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
        // A body cannot be withdrawn, and its memory is accounted for only until its caller gives up.
        call.result.onCancel(() -> {
            if (!written.isDone()) {
                channel.close();
            }
        });
    }

    @Override
    protected void onFrame(int number, ByteBuf head, int bodyBytes) {
        int status = head.readUnsignedShort();
        String text = Frames.readText(head);
        Call call = requireNonNull(unanswered.remove(number), "an answer to no call");
        if (status / 100 == 2 && bodyBytes == call.answerBytes) {
            call.answer = arrays.apply(bodyBytes);
            readBody(call);
        } else {
            call.result.error(
                    status / 100 == 2
                            ? new ProviderException(
                                    Reason.WRONG_ANSWER,
                                    "the answer is too " + (bodyBytes < call.answerBytes ? "short" : "long"))
                            : refusal(status, text));
            readBody(Body.DISCARDED);
        }
    }

    private static RuntimeException refusal(int status, String text) {
        try {
            return status == Reason.UNPAID.status()
                    ? new PaymentRefused(PaymentDemand.parse(text))
                    : ProviderException.ofAnswer(status, text);
        } catch (IllegalArgumentException _) {
            return new ProviderException(Reason.UNAVAILABLE, "its demand for payment cannot be read");
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        silentSinceNanos = System.nanoTime();
    }

    private void closeIfSilent() {
        if (System.nanoTime() - silentSinceNanos > SILENCE_LIMIT.toNanos()) {
            channel.close();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        super.channelInactive(context);
        silenceCheck.cancel(false);
        unanswered.values().forEach(call -> call.end(false));
        unanswered.clear();
    }
}
