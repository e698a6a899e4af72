package io.shelby4j.gateway.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.springframework.web.reactive.function.server.ServerRequest;

/** An admin API request whose caller has been authenticated. */
final class Request {
    private static final Duration BODY_LIMIT = Duration.ofSeconds(30);

    private final ServerRequest http;
    private final Tokens.Holder caller;
    private final Map<String, Object> notes = new LinkedHashMap<>();

    Request(ServerRequest http, Tokens.Holder caller) {
        this.http = http;
        this.caller = caller;
    }

    ServerRequest http() {
        return http;
    }

    Tokens.Holder caller() {
        return caller;
    }

    String path(String variable) {
        return http.pathVariable(variable);
    }

    /** Returns an empty string if the parameter was not sent. */
    String query(String name) {
        return http.queryParam(name).orElse("");
    }

    OptionalLong number(String name) {
        return query(name).isEmpty() ? OptionalLong.empty() : OptionalLong.of(natural(name, query(name)));
    }

    long pathNumber(String variable) {
        return natural(variable, path(variable));
    }

    /** Parses the body as JSON. An empty body is read as an empty object. */
    <T> T as(Class<T> type) {
        String body = new String(
                http.bodyToMono(byte[].class).blockOptional(BODY_LIMIT).orElse(new byte[0]), UTF_8);
        return Optional.ofNullable(Responses.JSON.readValue(body.isBlank() ? "{}" : body, type))
                .orElseThrow(() -> new IllegalArgumentException("the body must be a JSON object"));
    }

    /**
     * Adds a detail to the request's entry in the change log. Bodies are never logged whole, since one may hold a
     * secret.
     */
    void note(String name, @Nullable Object value) {
        if (value != null) {
            notes.put(name, value);
        }
    }

    Map<String, Object> notes() {
        return notes;
    }

    private static long natural(String name, String text) {
        if (!text.matches("\\d{1,18}")) {
            throw new IllegalArgumentException(name + " must be a whole number, not '" + text + "'");
        }
        return Long.parseLong(text);
    }
}
