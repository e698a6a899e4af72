package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;

class ServiceHostTest {
    @Configuration(proxyBeanMethods = false)
    static class Counter {
        private final AtomicInteger rounds = new AtomicInteger();

        @Bean
        Worker count() {
            return new Worker("count", Duration.ofMillis(1), rounds::incrementAndGet);
        }

        @Bean
        RouterFunction<ServerResponse> routes() {
            return RouterFunctions.route()
                    .GET("/rounds", _ -> ServerResponse.ok().bodyValue(rounds.toString()))
                    .build();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableConfigurationProperties(DatabaseSettings.class)
    static class NeedsDatabase {}

    @Test
    void servesItsRoutesAndStepsItsWorkersAfterAnotherServiceStops() throws Exception {
        try (ServiceHost service = start(Counter.class, Map.of("shelby.workers.automatic", false));
                HttpClient http = HttpClient.newHttpClient()) {
            start(Counter.class, Map.of()).close();
            service.workers().runOnce("count");

            HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + service.port() + "/rounds"))
                    .build();
            assertThat(http.send(request, BodyHandlers.ofString()).body()).isEqualTo("1");
        }
    }

    @Test
    void errorNamesTheBusyPort() {
        try (ServiceHost first = start(Counter.class, Map.of())) {
            assertThatThrownBy(() -> start(Counter.class, Map.of("server.port", first.port())))
                    .hasMessageStartingWith("port " + first.port() + " is already in use");
        }
    }

    @Test
    void errorNamesTheBadSetting() {
        assertThatThrownBy(() -> start(NeedsDatabase.class, Map.of("shelby.database.url", "mysql://db")))
                .hasMessage("bad setting shelby.database: url must look like postgresql://host:5432/database");
    }

    @Test
    void aFolderHasOneUserAtATime(@TempDir Path folder) {
        try (FolderLock _ = FolderLock.acquire(folder)) {
            assertThatThrownBy(() -> FolderLock.acquire(folder)).hasMessageContaining("already in use");
        }
        FolderLock.acquire(folder).close();
    }

    private static ServiceHost start(Class<?> configuration, Map<String, ?> settings) {
        return ServiceHost.start(configuration, settings, Clock.systemUTC());
    }
}
