package io.shelby4j.gateway.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.identity.ConflictException;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.RequestPredicates;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** What all admin routes share: the token, JSON in snake case, errors, and a virtual thread to run on. */
public final class AdminApi {
    private static final Logger log = LoggerFactory.getLogger(AdminApi.class);
    private static final Scheduler VIRTUAL_THREADS = Schedulers.fromExecutor(Thread::startVirtualThread);
    private static final JsonMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .build();

    private final byte[] authorization;
    private final RouterFunctions.Builder routes = RouterFunctions.route();

    /** A family of routes. */
    public interface Section {
        void addTo(AdminApi api);
    }

    record Request(ServerRequest http, String body) {
        String path(String variable) {
            return http.pathVariable(variable);
        }

        /** An empty body stands for an empty object. */
        <T> T as(Class<T> type) {
            T value = JSON.readValue(body.isBlank() ? "{}" : body, type);
            return Optional.ofNullable(value)
                    .orElseThrow(() -> new IllegalArgumentException("the body must be a JSON object"));
        }
    }

    public AdminApi(String token) {
        this.authorization = ("Bearer " + token).getBytes(UTF_8);
    }

    public RouterFunction<ServerResponse> routes(Section... sections) {
        List.of(sections).forEach(section -> section.addTo(this));
        return routes.build();
    }

    /** The handler may block. It throws {@link NoSuchElementException} for a 404. */
    void add(HttpMethod method, String path, Function<Request, Object> handler) {
        routes.route(RequestPredicates.method(method).and(RequestPredicates.path("/admin/v1" + path)), request -> {
            String sent = requireNonNullElse(request.headers().firstHeader(HttpHeaders.AUTHORIZATION), "");
            if (!MessageDigest.isEqual(authorization, sent.getBytes(UTF_8))) {
                return error(HttpStatus.UNAUTHORIZED, "send the admin token as Authorization: Bearer TOKEN");
            }
            return request.bodyToMono(byte[].class)
                    .defaultIfEmpty(new byte[0])
                    .publishOn(VIRTUAL_THREADS)
                    .flatMap(body -> json(HttpStatus.OK, handler.apply(new Request(request, new String(body, UTF_8)))))
                    .onErrorResume(AdminApi::refuse);
        });
    }

    private static Mono<ServerResponse> refuse(Throwable failure) {
        return switch (failure) {
            case NoSuchElementException _ -> error(HttpStatus.NOT_FOUND, failure.getMessage());
            case ConflictException _ -> error(HttpStatus.CONFLICT, failure.getMessage());
            case IllegalArgumentException _ -> error(HttpStatus.BAD_REQUEST, failure.getMessage());
            case JacksonException json -> error(HttpStatus.BAD_REQUEST, json.getOriginalMessage());
            case DataBufferLimitException _ -> error(HttpStatus.CONTENT_TOO_LARGE, "the body is too large");
            default -> {
                log.warn("An admin request failed", failure);
                yield error(HttpStatus.SERVICE_UNAVAILABLE, failure.getMessage());
            }
        };
    }

    private static Mono<ServerResponse> error(HttpStatus status, @Nullable String message) {
        return json(status, Map.of("error", requireNonNullElse(message, status.getReasonPhrase())));
    }

    private static Mono<ServerResponse> json(HttpStatus status, Object body) {
        return ServerResponse.status(status)
                .contentType(MediaType.APPLICATION_JSON)
                .bodyValue(JSON.writeValueAsBytes(body));
    }
}
