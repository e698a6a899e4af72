package io.shelby4j.host;

import java.net.BindException;
import java.net.URI;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.LoggerFactory;
import org.springframework.beans.BeansException;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.context.properties.bind.UnboundConfigurationPropertiesException;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.web.server.PortInUseException;
import org.springframework.boot.web.server.context.WebServerApplicationContext;
import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.context.ApplicationContextException;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;
import reactor.core.publisher.Hooks;

/**
 * One running service: a Spring Boot application with a WebFlux server on {@code server.address} and {@code
 * server.port}.
 *
 * <p>Several may share a JVM and a class path, so nothing is scanned or auto-configured. A service's configuration
 * class declares its beans; the host serves its {@code RouterFunction} beans, runs its {@link Worker} beans, and
 * supplies a {@link Clock} and a {@code MeterRegistry}.
 */
public final class ServiceHost implements AutoCloseable {
    /** The configuration class that declares the settings common to all services. */
    public static final Class<?> OWN_CONFIGURATION = HostConfiguration.class;

    static {
        // The whole process shares one log configuration (see Logging), which must not be reset when a service starts
        // or stops.
        System.setProperty(LoggingSystem.SYSTEM_PROPERTY, LoggingSystem.NONE);
        // A cancelled call, such as the slower of two hedged reads, may still fail afterwards.
        Hooks.onErrorDropped(
                late -> LoggerFactory.getLogger(ServiceHost.class).debug("A call failed after it had ended", late));
    }

    private final ConfigurableApplicationContext context;

    private ServiceHost(ConfigurableApplicationContext context) {
        this.context = context;
    }

    /**
     * Starts a service and returns once it is serving.
     *
     * @param settings take precedence over the environment
     * @throws IllegalStateException with the cause as its message, if the service cannot start
     */
    public static ServiceHost start(Class<?> configuration, Map<String, ?> settings, Clock clock) {
        SpringApplication application = new SpringApplication(configuration, OWN_CONFIGURATION);
        application.setWebApplicationType(WebApplicationType.REACTIVE);
        application.setBannerMode(Banner.Mode.OFF);
        application.setLogStartupInfo(false);
        application.setRegisterShutdownHook(false);
        // By default Spring Boot would read application.properties from the working directory.
        application.setDefaultProperties(Map.of("spring.config.location", "optional:classpath:/shelby4j/"));
        application.addInitializers(context -> {
            context.getEnvironment()
                    .getPropertySources()
                    .addFirst(new MapPropertySource("settings", new HashMap<String, Object>(settings)));
            context.getBeanFactory().registerSingleton("clock", clock);
        });
        try {
            return new ServiceHost(application.run());
        } catch (RuntimeException e) {
            throw new IllegalStateException(explain(e), e);
        }
    }

    /** Returns the URL that a service has begun to listen on. */
    public static URI urlOf(WebServerInitializedEvent started, String scheme) {
        String host = started.getApplicationContext().getEnvironment().getProperty("server.address", "127.0.0.1");
        return URI.create(scheme + "://" + host + ":" + started.getWebServer().getPort());
    }

    public int port() {
        return Objects.requireNonNull(((WebServerApplicationContext) context).getWebServer())
                .getPort();
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    public <T> List<T> beans(Class<T> type) {
        return context.getBeanProvider(type).stream().toList();
    }

    public Workers workers() {
        return bean(Workers.class);
    }

    /** Fails the readiness probe, gives load balancers time to notice, and then lets requests in flight finish. */
    @Override
    public void close() {
        if (context.isActive()) {
            AvailabilityChangeEvent.publish(context, ReadinessState.REFUSING_TRAFFIC);
            try {
                Thread.sleep(bean(ServerSettings.class).drainDelay());
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
            }
        }
        context.close();
    }

    /** Returns the message of the underlying failure, without Spring's wrappers that name the bean being created. */
    public static String explain(Throwable failure) {
        Throwable cause = failure.getCause();
        if (failure instanceof PortInUseException busy) {
            return "port " + busy.getPort() + " is already in use; stop what is using it, or choose another";
        }
        if (failure instanceof org.springframework.boot.context.properties.bind.BindException bad && cause != null) {
            return "bad setting " + bad.getName() + ": " + explain(cause);
        }
        boolean wrapper = failure instanceof BeansException
                || failure instanceof ApplicationContextException
                || cause instanceof BindException
                || cause instanceof UnboundConfigurationPropertiesException;
        return wrapper && cause != null
                ? explain(cause)
                : Objects.requireNonNullElse(failure.getMessage(), failure.toString());
    }
}
