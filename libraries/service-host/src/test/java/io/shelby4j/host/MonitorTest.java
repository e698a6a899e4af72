package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

@Timeout(60)
class MonitorTest {
    @AutoClose
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @Configuration(proxyBeanMethods = false)
    static class Slow {
        private final CompletableFuture<String> asked = new CompletableFuture<>();
        private final CompletableFuture<String> answer = new CompletableFuture<>();

        @Bean
        RouterFunction<ServerResponse> routes() {
            return RouterFunctions.route()
                    .GET("/slow", _ -> {
                        asked.complete("");
                        return Mono.fromFuture(answer).flatMap(ServerResponse.ok()::bodyValue);
                    })
                    .build();
        }

        @Bean
        Worker broken() {
            return new Worker("broken", Duration.ofHours(1), () -> {
                throw new IllegalStateException("no");
            });
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class SlowToStart {
        @Bean
        SmartInitializingSingleton pause(Environment environment) {
            return environment.getRequiredProperty("test.pause", Runnable.class)::run;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class WithoutItsDatabase {
        @Bean
        Database database() throws IOException {
            return new Database(new DatabaseSettings("postgresql://127.0.0.1:" + freePort() + "/x", "x", null, 2));
        }
    }

    @Test
    void countsRequestsBytesAndFailedRoundsOnItsOwnPort() throws IOException {
        int monitor = freePort();
        try (ServiceHost service =
                start(Slow.class, Map.of("server.monitor-port", monitor, "shelby.workers.automatic", false))) {
            service.bean(Slow.class).answer.complete("12345");
            get(service.port(), "/slow").join();
            assertThat(get(service.port(), "/metrics").join().statusCode()).isEqualTo(404);
            assertThatThrownBy(() -> service.workers().runOnce("broken")).hasMessage("no");

            assertThat(get(monitor, "/metrics").join().body().lines())
                    .contains(
                            "shelby_requests_total{api=\"service\",method=\"GET\",status=\"2xx\"} 1.0",
                            "shelby_requests_total{api=\"service\",method=\"GET\",status=\"4xx\"} 1.0",
                            "shelby_request_latency_seconds_count{api=\"service\",method=\"GET\"} 2",
                            "shelby_sent_bytes_total{api=\"service\"} 5.0",
                            "shelby_requests_active{api=\"service\"} 0.0",
                            "shelby_worker_failing{worker=\"broken\"} 1.0");
        }
    }

    @Test
    void stoppingServiceFailsReadinessAndFinishesItsRequests() throws IOException {
        int monitor = freePort();
        ServiceHost service = start(Slow.class, Map.of("server.monitor-port", monitor, "server.drain", "1m"));
        Slow slow = service.bean(Slow.class);
        assertThat(get(monitor, "/ready").join().statusCode()).isEqualTo(200);
        CompletableFuture<HttpResponse<String>> inFlight = get(service.port(), "/slow");
        slow.asked.join();

        CompletableFuture<Void> stopped = CompletableFuture.runAsync(service::close, Thread::startVirtualThread);
        HttpResponse<String> ready;
        do {
            ready = get(monitor, "/ready").join();
        } while (ready.statusCode() == 200);

        assertThat(ready.statusCode()).isEqualTo(503);
        assertThat(ready.body()).isEqualTo("draining\n");
        assertThat(get(monitor, "/health").join().statusCode()).isEqualTo(200);
        assertThat(stopped).isNotDone();
        slow.answer.complete("all of it");
        assertThat(inFlight.join().body()).isEqualTo("all of it");
        stopped.join();
    }

    @Test
    void withoutItsDatabaseAServiceLivesButIsNotReady() {
        try (ServiceHost service = start(WithoutItsDatabase.class, Map.of())) {
            assertThat(get(service.port(), "/health").join().statusCode()).isEqualTo(200);
            assertThat(describe(service.port(), "/ready"))
                    .isEqualTo("503 text/plain;charset=UTF-8 the database does not answer\n");
        }
    }

    @Test
    void probesAndMetricsKeepTheirStatusesTypesAndBodies() {
        try (ServiceHost service = start(Slow.class, Map.of("shelby.workers.automatic", false))) {
            assertThat(describe(service.port(), "/health")).isEqualTo("200 text/plain;charset=UTF-8 ok\n");
            assertThat(describe(service.port(), "/ready")).isEqualTo("200 text/plain;charset=UTF-8 ok\n");
            assertThat(describe(service.port(), "/metrics"))
                    .startsWith("200 text/plain;version=0.0.4;charset=utf-8 # HELP ")
                    .contains("\njvm_memory_used_bytes{", "\nprocess_uptime_seconds ");
        }
    }

    @Test
    void startingServiceLivesButIsNotReady() throws IOException {
        int monitor = freePort();
        CompletableFuture<Void> reached = new CompletableFuture<>();
        CompletableFuture<Void> proceed = new CompletableFuture<>();
        Runnable pause = () -> {
            reached.complete(null);
            proceed.join();
        };
        CompletableFuture<ServiceHost> starting = CompletableFuture.supplyAsync(
                () -> start(SlowToStart.class, Map.of("server.monitor-port", monitor, "test.pause", pause)),
                Thread::startVirtualThread);
        reached.join();

        String health = describe(monitor, "/health");
        String ready = describe(monitor, "/ready");
        proceed.complete(null);
        starting.join().close();

        assertThat(health).isEqualTo("200 text/plain;charset=UTF-8 ok\n");
        assertThat(ready).isEqualTo("503 text/plain;charset=UTF-8 starting\n");
    }

    private String describe(int port, String path) {
        HttpResponse<String> response = get(port, path).join();
        return response.statusCode() + " "
                + response.headers().firstValue("Content-Type").orElseThrow() + " " + response.body();
    }

    private CompletableFuture<HttpResponse<String>> get(int port, String path) {
        return http.sendAsync(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                        .build(),
                BodyHandlers.ofString());
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0)) {
            return socket.getLocalPort();
        }
    }

    private static ServiceHost start(Class<?> configuration, Map<String, ?> settings) {
        return ServiceHost.start(configuration, settings, Clock.systemUTC());
    }
}
