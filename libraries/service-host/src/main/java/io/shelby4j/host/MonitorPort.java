package io.shelby4j.host;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.WebServer;
import org.springframework.web.reactive.function.server.RouterFunctions;

/** Serves the probes and metrics on a separate port, if one is set. It stays open until the service has drained. */
final class MonitorPort implements AutoCloseable {
    private final @Nullable WebServer server;

    MonitorPort(ServerSettings settings, Monitor monitor) {
        Integer port = settings.monitorPort();
        if (port == null) {
            server = null;
            return;
        }
        NettyReactiveWebServerFactory factory = new NettyReactiveWebServerFactory(port);
        factory.setAddress(settings.address());
        server = factory.getWebServer(
                RouterFunctions.toHttpHandler(monitor.probes().and(monitor.metrics())));
        server.start();
    }

    @Override
    public void close() {
        if (server != null) {
            server.stop();
        }
    }
}
