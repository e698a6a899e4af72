package io.shelby4j.host;

import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.net.InetAddress;
import java.time.Duration;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.reactor.netty.NettyServerCustomizer;
import org.springframework.boot.web.server.Shutdown;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.DefaultLifecycleProcessor;
import org.springframework.core.env.Environment;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;

/** The beans that every service has. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(HostConfiguration.ServerSettings.class)
class HostConfiguration implements DisposableBean {
    private final ChannelGroup connections = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE);

    /** @param drain how long requests in flight may take to finish when the service stops */
    @ConfigurationProperties("server")
    record ServerSettings(
            @DefaultValue("127.0.0.1") InetAddress address,
            @DefaultValue("0") int port,
            @DefaultValue("10s") Duration drain) {}

    /** Runs on the process's shared event loops, which outlive the service. */
    @Bean
    NettyReactiveWebServerFactory webServerFactory(
            ServerSettings settings, ObjectProvider<NettyServerCustomizer> customizers) {
        NettyReactiveWebServerFactory factory = new NettyReactiveWebServerFactory(settings.port());
        factory.setAddress(settings.address());
        factory.setShutdown(Shutdown.GRACEFUL);
        factory.addServerCustomizers(server -> server.doOnChannelInit((_, channel, _) -> connections.add(channel)));
        customizers.orderedStream().forEach(factory::addServerCustomizers);
        return factory;
    }

    @Bean
    DefaultLifecycleProcessor lifecycleProcessor(ServerSettings settings) {
        DefaultLifecycleProcessor processor = new DefaultLifecycleProcessor();
        processor.setTimeoutPerShutdownPhase(settings.drain().toMillis());
        return processor;
    }

    /** A service that needs the raw request declares a handler of its own. */
    @Bean
    @ConditionalOnMissingBean
    HttpHandler routedHandler(ObjectProvider<RouterFunction<ServerResponse>> routes) {
        RouterFunction<ServerResponse> health = RouterFunctions.route()
                .GET("/health", _ -> ServerResponse.ok().bodyValue("ok\n"))
                .build();
        return RouterFunctions.toHttpHandler(routes.orderedStream().reduce(health, RouterFunction::and));
    }

    /** With {@code shelby.workers.automatic=false} a worker runs only when asked, which is how tests step them. */
    @Bean
    Workers workers(ObjectProvider<Worker> workers, Environment environment) {
        return new Workers(
                workers.orderedStream().toList(),
                environment.getProperty("shelby.workers.automatic", Boolean.class, true));
    }

    @Override
    public void destroy() {
        connections.close().awaitUninterruptibly();
    }
}
