package io.shelby4j.host;

import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.r2dbc.health.ConnectionFactoryHealthIndicator;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Serves the liveness probe, the readiness probe and the metrics. Readiness comes from Spring Boot's availability state
 * and its database health indicator.
 *
 * <p>The routes are written here because Actuator's web endpoints cannot keep the public behaviour. They answer in
 * JSON, while these probes answer in plain text and tell a starting service from a draining one.
 */
final class Monitor {
    private static final MediaType PROMETHEUS_TEXT = MediaType.valueOf("text/plain;version=0.0.4;charset=utf-8");
    private static final Duration DATABASE_TIMEOUT = Duration.ofSeconds(3);

    private final PrometheusMeterRegistry meters;
    private final Mono<Boolean> databaseAnswers;
    private final AtomicBoolean scraped = new AtomicBoolean();
    private final ApplicationAvailability availability;

    Monitor(PrometheusMeterRegistry meters, ApplicationAvailability availability, @Nullable Database database) {
        this.meters = meters;
        this.availability = availability;
        this.databaseAnswers = database == null ? Mono.just(true) : checkDatabase(database);
    }

    /**
     * The check opens its own connection. If it waited for the pool, a busy replica would be reported as not ready, and
     * its load would move to the other replicas and overload them too.
     */
    private static Mono<Boolean> checkDatabase(Database database) {
        return Mono.defer(() -> new ConnectionFactoryHealthIndicator(database.unpooled()).health())
                .map(health -> Status.UP.equals(health.getStatus()))
                .timeout(DATABASE_TIMEOUT)
                .onErrorReturn(false)
                .cache(Duration.ofSeconds(1));
    }

    RouterFunction<ServerResponse> probes() {
        return RouterFunctions.route()
                .GET("/health", _ -> ServerResponse.ok().bodyValue("ok\n"))
                .GET("/ready", _ -> switch (availability.getState(ReadinessState.class)) {
                    case null -> notReady("starting");
                    case REFUSING_TRAFFIC -> notReady("draining");
                    case ACCEPTING_TRAFFIC ->
                        databaseAnswers.flatMap(answers -> answers
                                ? ServerResponse.ok().bodyValue("ok\n")
                                : notReady("the database does not answer"));
                })
                .build();
    }

    RouterFunction<ServerResponse> metrics() {
        return RouterFunctions.route()
                .GET(
                        "/metrics",
                        _ -> Mono.fromSupplier(this::scrape)
                                .subscribeOn(Schedulers.boundedElastic())
                                .flatMap(ServerResponse.ok().contentType(PROMETHEUS_TEXT)::bodyValue))
                .build();
    }

    /** The JVM's metrics are registered at the first scrape, because loading JMX would slow down every start. */
    private String scrape() {
        if (!scraped.getAndSet(true)) {
            new JvmMemoryMetrics().bindTo(meters);
            new ProcessorMetrics().bindTo(meters);
            new FileDescriptorMetrics().bindTo(meters);
            new UptimeMetrics().bindTo(meters);
        }
        return meters.scrape();
    }

    private static Mono<ServerResponse> notReady(String reason) {
        return ServerResponse.status(HttpStatus.SERVICE_UNAVAILABLE).bodyValue(reason + "\n");
    }
}
