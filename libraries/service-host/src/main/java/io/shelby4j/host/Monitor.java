package io.shelby4j.host;

import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** What a service tells those who watch it: that it lives, whether it wants requests, and its metrics. */
final class Monitor {
    private static final MediaType PROMETHEUS_TEXT = MediaType.valueOf("text/plain;version=0.0.4;charset=utf-8");
    private static final Duration DATABASE_LIMIT = Duration.ofSeconds(3);

    private final PrometheusMeterRegistry meters;
    private final Mono<Boolean> databaseAnswers;
    private final AtomicBoolean scraped = new AtomicBoolean();
    private volatile Phase phase = Phase.STARTING;

    enum Phase {
        STARTING,
        SERVING,
        DRAINING
    }

    Monitor(PrometheusMeterRegistry meters, @Nullable Database database) {
        this.meters = meters;
        // Outside the pool, or a busy service would be taken out and leave its load to the others.
        this.databaseAnswers = database == null
                ? Mono.just(true)
                : Mono.defer(() -> Mono.from(database.unpooled().create()))
                        .flatMap(connection -> Mono.from(connection.close()).thenReturn(true))
                        .timeout(DATABASE_LIMIT)
                        .onErrorReturn(false)
                        .cache(Duration.ofSeconds(1));
    }

    void enter(Phase next) {
        phase = next;
    }

    RouterFunction<ServerResponse> probes() {
        return RouterFunctions.route()
                .GET("/health", _ -> ServerResponse.ok().bodyValue("ok\n"))
                .GET("/ready", _ -> switch (phase) {
                    case STARTING -> notReady("starting");
                    case DRAINING -> notReady("draining");
                    case SERVING ->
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

    /** The process's own meters wait for the first scrape, since loading JMX would slow every start. */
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
