package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import io.shelby4j.protocol.RequestId;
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
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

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
    void aStoppingServiceSaysSoAndFinishesItsRequests() throws IOException {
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
            assertThat(get(service.port(), "/ready").join().body()).isEqualTo("the database does not answer\n");
        }
    }

    @Test
    void aLogLineIsOneObjectWithTheIdOfTheRequestThatStartedItsThread() {
        LoggingEvent event = new LoggingEvent(
                "", new LoggerContext().getLogger("x"), Level.WARN, "two\nlines", new IOException("why"), null);
        String line;
        try (RequestId _ = RequestId.open("ABC123")) {
            line = CompletableFuture.supplyAsync(() -> new JsonLog().doLayout(event), Thread::startVirtualThread)
                    .join();
        }

        assertThat(line).hasLineCount(1);
        JsonNode json = JsonMapper.shared().readTree(line);
        assertThat(json.get("request_id").asString()).isEqualTo("ABC123");
        assertThat(json.get("message").asString()).isEqualTo("two\nlines");
        assertThat(json.get("error").asString()).contains("IOException: why");
        try (RequestId _ = RequestId.open("forged\nline")) {
            assertThat(new JsonLog().doLayout(event)).doesNotContain("request_id");
        }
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
