package io.shelby4j.cli.dev;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;

/**
 * A loopback TCP proxy that simulates a distant host. It delays the bytes, but neither reorders them nor sets a limit
 * on their rate.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Netty reports failures through the pipeline.
public final class DelayProxy implements AutoCloseable {
    private static final int MAX_BYTES_IN_FLIGHT = 4 << 20;
    private static final AdaptiveRecvByteBufAllocator READS =
            new AdaptiveRecvByteBufAllocator(1 << 10, 4 << 10, 1 << 20);

    /** It has a single thread, so that both ends of a connection share their state without locks. */
    private final EventLoopGroup loop = new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("delay-proxy", true), NioIoHandler.newFactory());

    private final int port;
    private volatile NetworkDelay networkDelay;

    DelayProxy(int targetPort, NetworkDelay networkDelay) {
        this.networkDelay = networkDelay;
        Channel listener = new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .childOption(ChannelOption.AUTO_READ, false)
                .childOption(ChannelOption.RECVBUF_ALLOCATOR, READS)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel caller) {
                        connect(caller, targetPort);
                    }
                })
                .bind(InetAddress.getLoopbackAddress(), 0)
                .syncUninterruptibly()
                .channel();
        this.port = ((InetSocketAddress) listener.localAddress()).getPort();
    }

    int port() {
        return port;
    }

    /** Changes the delay for bytes sent from here on. A very long delay simulates a frozen host. */
    public void setDelay(NetworkDelay networkDelay) {
        this.networkDelay = networkDelay;
    }

    private void connect(Channel caller, int targetPort) {
        new Bootstrap()
                .group(loop)
                .channel(NioSocketChannel.class)
                .option(ChannelOption.RECVBUF_ALLOCATOR, READS)
                .handler(new Direction(caller))
                .connect(InetAddress.getLoopbackAddress(), targetPort)
                .addListener((ChannelFutureListener) connected -> {
                    if (connected.isSuccess() && caller.isActive()) {
                        caller.pipeline().addLast(new Direction(connected.channel()));
                        caller.config().setAutoRead(true);
                    } else {
                        caller.close();
                        connected.channel().close();
                    }
                });
    }

    private final class Direction extends ChannelInboundHandlerAdapter {
        private final Channel to;
        private final Queue<Runnable> pending = new ArrayDeque<>();
        private int bytesInFlight;

        Direction(Channel to) {
            this.to = to;
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            int bytes = ((ByteBuf) message).readableBytes();
            count(context, bytes);
            later(() -> to.writeAndFlush(message).addListener(_ -> count(context, -bytes)));
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            later(() -> to.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE));
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.close();
        }

        /** Schedules a delivery. Each timer delivers the oldest pending one, so jitter cannot reorder them. */
        private void later(Runnable delivery) {
            pending.add(delivery);
            loop.schedule(() -> pending.remove().run(), networkDelay.oneWayNanos(), TimeUnit.NANOSECONDS);
        }

        private void count(ChannelHandlerContext context, int bytes) {
            bytesInFlight += bytes;
            context.channel().config().setAutoRead(bytesInFlight < MAX_BYTES_IN_FLIGHT);
        }
    }

    @Override
    public void close() {
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
}
