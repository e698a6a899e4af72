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

/** Passes loopback connections on to another port as a long wire would: late, in order, and at full width. */
@SuppressWarnings("FutureReturnValueIgnored") // Netty reports failures through the pipeline.
public final class DelayProxy implements AutoCloseable {
    private static final int MAX_BYTES_IN_FLIGHT = 4 << 20;
    private static final AdaptiveRecvByteBufAllocator READS =
            new AdaptiveRecvByteBufAllocator(1 << 10, 4 << 10, 1 << 20);

    /** One thread, so that both ends of a connection share it. */
    private final EventLoopGroup loop =
            new MultiThreadIoEventLoopGroup(1, new DefaultThreadFactory("long-wire", true), NioIoHandler.newFactory());

    private final int port;
    private volatile NetworkDelay distance;

    DelayProxy(int targetPort, NetworkDelay distance) {
        this.distance = distance;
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

    /** Applies to bytes sent from now on. A very long delay is a host that has frozen. */
    public void setDistance(NetworkDelay distance) {
        this.distance = distance;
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
        private final Queue<Runnable> underWay = new ArrayDeque<>();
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

        /** Each timer delivers whatever is oldest, so jitter reorders nothing. */
        private void later(Runnable delivery) {
            underWay.add(delivery);
            loop.schedule(() -> underWay.remove().run(), distance.oneWayNanos(), TimeUnit.NANOSECONDS);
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
