package io.shelby4j.gateway.http;

import io.netty.channel.ChannelOption;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.util.concurrent.GlobalEventExecutor;
import io.shelby4j.host.RequestMetrics;
import io.shelby4j.provider.BulkReads;
import java.net.InetAddress;
import java.time.Duration;
import java.util.function.Function;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.Shutdown;
import org.springframework.boot.web.server.WebServer;
import org.springframework.context.SmartLifecycle;
import reactor.netty.NettyPipeline;
import reactor.netty.http.server.HttpServer;

/** A WebFlux server on a port of its own. It has no router or filters, which would normalise paths and read forms. */
public abstract class PortServer implements SmartLifecycle {
    /** Well above S3's own limits, so that a request past those gets S3's error and not Netty's. */
    private static final int MAX_HEAD_BYTES = 64 << 10;

    private static final Duration IDLE_LIMIT = Duration.ofMinutes(2);

    private final ChannelGroup connections = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE);
    private final WebServer server;
    private volatile boolean running;

    protected PortServer(
            InetAddress address,
            int port,
            boolean behindProxy,
            RequestMetrics traffic,
            Function<Exchange, Response> api) {
        NettyReactiveWebServerFactory factory = new NettyReactiveWebServerFactory(port);
        factory.setAddress(address);
        factory.setShutdown(Shutdown.GRACEFUL);

        factory.addServerCustomizers(http -> tune(http, traffic).forwarded(behindProxy));
        this.server = factory.getWebServer(new BlockingHandler(api));
    }

    private HttpServer tune(HttpServer http, RequestMetrics traffic) {
        return http.httpRequestDecoder(limits -> limits.maxInitialLineLength(MAX_HEAD_BYTES)
                        .maxHeaderSize(MAX_HEAD_BYTES)
                        .maxChunkSize(BulkReads.MAX_PIECE_BYTES))
                .childOption(ChannelOption.RECVBUF_ALLOCATOR, BulkReads.BUFFERS)
                .idleTimeout(IDLE_LIMIT)
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
                .doOnChannelInit((_, channel, _) -> {
                    connections.add(channel);
                    traffic.watch(channel);
                    channel.pipeline().addAfter(NettyPipeline.HttpCodec, "halfClose", new HalfClose());
                });
    }

    public int port() {
        return server.getPort();
    }

    @Override
    public void start() {
        server.start();
        running = true;
    }

    /** Lets requests in flight finish, for as long as the host allows. */
    @Override
    public void stop(Runnable stopped) {
        running = false;
        server.shutDownGracefully(_ -> stopped.run());
    }

    @Override
    public void stop() {
        running = false;
    }

    /** Called by Spring once the service has drained. */
    public void close() {
        server.stop();
        connections.close().awaitUninterruptibly();
    }

    @Override
    public boolean isRunning() {
        return running;
    }
}
