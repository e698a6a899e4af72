package io.shelby4j.gateway.nativeapi;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Exchange;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.reactive.ServerHttpRequest;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A native API request, read from a thread that may block. */
final class Request {
    /** Buffer for the chunkset roots of the largest blob. */
    private static final int MAX_JSON_BYTES = 1 << 20;

    private static final Duration SILENCE_LIMIT = Duration.ofMinutes(1);

    private final ServerHttpRequest http;
    private final Exchange exchange;
    private Map<String, String> pathVariables = Map.of();

    Request(Exchange exchange) {
        this.http = exchange.request();
        this.exchange = exchange;
    }

    HttpMethod method() {
        return http.getMethod();
    }

    URI uri() {
        return http.getURI();
    }

    void bind(Map<String, String> variables) {
        pathVariables = variables;
    }

    String path(String variable) {
        return requireNonNull(pathVariables.get(variable));
    }

    @Nullable
    String header(String name) {
        return http.getHeaders().getFirst(name);
    }

    String query(String name) {
        return requireNonNullElse(http.getQueryParams().getFirst(name), "");
    }

    long queryNumber(String name, long ifAbsent) {
        return query(name).isEmpty() ? ifAbsent : number(name, query(name));
    }

    long pathNumber(String variable) {
        return number(variable, path(variable));
    }

    long contentLength() {
        return http.getHeaders().getContentLength();
    }

    InputStream body() {
        return exchange.body().stream(SILENCE_LIMIT, _ -> NativeApiException.invalid("the body was cut short"));
    }

    JsonNode json() throws IOException {
        byte[] bytes = body().readNBytes(MAX_JSON_BYTES + 1);
        if (bytes.length > MAX_JSON_BYTES) {
            throw new NativeApiException(413, "too_large", "a JSON body has at most 1 MiB");
        }
        try {
            return JsonMapper.shared().readTree(bytes);
        } catch (JacksonException e) {
            throw NativeApiException.invalid("the body is not JSON: " + e.getOriginalMessage());
        }
    }

    /** Closes the connection, which wakes a thread that is waiting for the body. */
    void hangUp() {
        exchange.hangUp().run();
    }

    private static long number(String name, String text) {
        if (!text.matches("\\d{1,18}")) {
            throw NativeApiException.invalid(name + " must be a whole number");
        }
        return Long.parseLong(text);
    }
}
