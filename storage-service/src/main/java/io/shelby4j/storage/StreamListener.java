package io.shelby4j.storage;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.timeout.ReadTimeoutHandler;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.GlobalEventExecutor;
import io.shelby4j.provider.stream.FrameReader;
import io.shelby4j.provider.stream.Frames;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.springframework.boot.reactor.netty.NettyServerCustomizer;
import org.springframework.context.SmartLifecycle;
import reactor.netty.NettyPipeline;
import reactor.netty.http.server.HttpServer;

/** Turns a new HTTP connection into a stream if its first request asks for that, and closes the streams when the service stops. */
@SuppressWarnings("FutureReturnValueIgnored") // Netty reports failures through the pipeline.
final class StreamListener implements NettyServerCustomizer, SmartLifecycle {
    private static final Duration IDLE_LIMIT = Duration.ofMinutes(2);

    private final Function<Channel, FrameReader> sessions;
    private final ChannelGroup streams = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE, true);
    private volatile boolean running;

    StreamListener(Function<Channel, FrameReader> sessions) {
        this.sessions = sessions;
    }

    @Override
    public HttpServer apply(HttpServer server) {
        return server.doOnChannelInit(
                (_, channel, _) -> channel.pipeline().addAfter(NettyPipeline.HttpCodec, "upgrade", new Upgrade()));
    }

    private final class Upgrade extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            if (message instanceof HttpRequest request && asksForStream(request)) {
                ReferenceCountUtil.release(message);
                accept(context);
            } else {
                context.fireChannelRead(message).pipeline().remove(this);
            }
        }
    }

    private static boolean asksForStream(HttpRequest request) {
        return request.method().equals(HttpMethod.GET)
                && request.uri().equals(Frames.PATH)
                && request.headers().contains(HttpHeaderNames.UPGRADE, Frames.PROTOCOL, true);
    }

    private void accept(ChannelHandlerContext context) {
        HttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.SWITCHING_PROTOCOLS);
        response.headers()
                .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE)
                .set(HttpHeaderNames.UPGRADE, Frames.PROTOCOL);
        context.writeAndFlush(response);
        Channel channel = context.channel();
        Frames.takeOver(channel, sessions.apply(channel));
        channel.pipeline().addFirst(new ReadTimeoutHandler(IDLE_LIMIT.toSeconds(), TimeUnit.SECONDS));
        streams.add(channel);
    }

    @Override
    public void start() {
        running = true;
    }

    /** This comes before the vouchers are saved for the last time, so no read is sold after that. */
    @Override
    public void stop() {
        running = false;
        streams.close().awaitUninterruptibly();
    }

    @Override
    public boolean isRunning() {
        return running;
    }
}
