package io.shelby4j.host;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.time.Duration;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.ApplicationAvailabilityBean;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.reactor.netty.NettyServerCustomizer;
import org.springframework.boot.web.server.Shutdown;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.DefaultLifecycleProcessor;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;

/** The beans that every service has. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({ServerSettings.class, HostConfiguration.WorkerSettings.class})
class HostConfiguration implements DisposableBean {
    /** How long a client may send nothing, between requests or within a body. */
    private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(2);

    private final ChannelGroup connections = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE);

    /** @param automatic if false, workers have no timers and run only when asked, which lets tests step through them */
    @ConfigurationProperties("shelby.workers")
    record WorkerSettings(@DefaultValue("true") boolean automatic) {}

    @Bean
    PrometheusMeterRegistry meters() {
        return new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    }

    @Bean
    ApplicationAvailabilityBean availability() {
        return new ApplicationAvailabilityBean();
    }

    @Bean
    Monitor monitor(
            PrometheusMeterRegistry meters, ApplicationAvailability availability, ObjectProvider<Database> databases) {
        return new Monitor(meters, availability, databases.stream().findFirst().orElse(null));
    }

    @Bean
    MonitorPort monitorPort(ServerSettings settings, Monitor monitor) {
        return new MonitorPort(settings, monitor);
    }

    @Bean
    RequestMetrics requestMetrics(MeterRegistry meters) {
        return new RequestMetrics(meters, "service");
    }

    /** The server runs on the process's shared event loops, which outlive the service. */
    @Bean
    NettyReactiveWebServerFactory webServerFactory(
            ServerSettings settings, RequestMetrics requestMetrics, ObjectProvider<NettyServerCustomizer> customizers) {
        NettyReactiveWebServerFactory factory = new NettyReactiveWebServerFactory(settings.port());
        factory.setAddress(settings.address());
        factory.setShutdown(Shutdown.GRACEFUL);
        factory.addServerCustomizers(server -> server.idleTimeout(IDLE_TIMEOUT)
                .readTimeout(IDLE_TIMEOUT)
                .doOnChannelInit((_, channel, _) -> {
                    connections.add(channel);
                    requestMetrics.watch(channel);
                }));
        customizers.orderedStream().forEach(factory::addServerCustomizers);
        return factory;
    }

    @Bean
    DefaultLifecycleProcessor lifecycleProcessor(ServerSettings settings) {
        DefaultLifecycleProcessor processor = new DefaultLifecycleProcessor();
        processor.setTimeoutPerShutdownPhase(settings.drain().toMillis());
        return processor;
    }

    /** A service that needs the raw request declares its own handler instead. */
    @Bean
    @ConditionalOnMissingBean
    HttpHandler routedHandler(
            ServerSettings settings, Monitor monitor, ObjectProvider<RouterFunction<ServerResponse>> routes) {
        RouterFunction<ServerResponse> monitoring =
                settings.monitorPort() == null ? monitor.probes().and(monitor.metrics()) : monitor.probes();
        return RouterFunctions.toHttpHandler(routes.orderedStream().reduce(monitoring, RouterFunction::and));
    }

    @Bean
    Workers workers(ObjectProvider<Worker> workers, WorkerSettings settings, MeterRegistry meters) {
        return new Workers(workers.orderedStream().toList(), settings.automatic(), meters);
    }

    @Override
    public void destroy() {
        connections.close().awaitUninterruptibly();
    }
}
