package io.shelby4j.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import io.shelby4j.protocol.RequestId;
import java.io.IOException;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The fields of the JSON log are public, so these tests are exact. */
class JsonLogTest {
    private final LoggerContext loggers = new LoggerContext();

    @Test
    void plainLineHasFourFields() {
        assertThat(format("said \"a/b\"", null)).isEqualTo("""
                {"time":"2031-05-06T07:08:09.123456Z","level":"WARN","logger":"a.B","message":"said \\"a/b\\""}
                """);
    }

    @Test
    void lineHasTheErrorAndTheIdOfTheRequestThatStartedItsThread() {
        String line;
        try (RequestId _ = RequestId.open("ABC123")) {
            line = CompletableFuture.supplyAsync(
                            () -> format("two\nlines", new IOException("why")), Thread::startVirtualThread)
                    .join();
        }

        assertThat(line).hasLineCount(1);
        JsonNode json = JsonMapper.shared().readTree(line);
        assertThat(json.propertyNames()).containsExactly("time", "level", "logger", "message", "request_id", "error");
        assertThat(json.get("request_id").asString()).isEqualTo("ABC123");
        assertThat(json.get("message").asString()).isEqualTo("two\nlines");
        assertThat(json.get("error").asString()).startsWith("java.io.IOException: why\n\tat ");
    }

    @Test
    void malformedRequestIdIsLeftOut() {
        try (RequestId _ = RequestId.open("forged\nline")) {
            assertThat(format("text", null)).doesNotContain("request_id");
        }
    }

    private String format(String message, Throwable error) {
        LoggingEvent event = new LoggingEvent("", loggers.getLogger("a.B"), Level.WARN, message, error, null);
        event.setInstant(Instant.parse("2031-05-06T07:08:09.123456Z"));
        return new String(Logging.encoder(loggers, "json").encode(event), UTF_8);
    }
}
