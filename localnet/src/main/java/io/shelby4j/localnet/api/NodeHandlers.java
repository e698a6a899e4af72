package io.shelby4j.localnet.api;

import io.shelby4j.chain.move.Micros;
import io.shelby4j.localnet.api.Faults.Fault;
import io.shelby4j.localnet.ledger.ApiException;
import io.shelby4j.localnet.ledger.Head;
import io.shelby4j.localnet.ledger.Ledger;
import io.shelby4j.localnet.vm.Abort;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.HandlerFilterFunction;
import org.springframework.web.reactive.function.server.HandlerFunction;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.JsonNodeFactory;

/** Turns plain functions into handlers that answer as an Aptos node does: its headers, and its error bodies. */
final class NodeHandlers {
    private static final Logger log = LoggerFactory.getLogger(NodeHandlers.class);
    private static final int MAX_BODY_BYTES = 1 << 20;
    private static final byte[] NO_BODY = {};

    interface Handler {
        JsonNode answer(ServerRequest request, byte[] body);
    }

    private final Ledger ledger;
    private final Faults faults;

    NodeHandlers(Ledger ledger, Faults faults) {
        this.ledger = ledger;
        this.faults = faults;
    }

    /** Refuses a request without the key. */
    static HandlerFilterFunction<ServerResponse, ServerResponse> requireApiKey(ApiKey key) {
        return (request, next) -> key.admits(request.headers().firstHeader("Authorization"))
                ? next.handle(request)
                : refuse(new ApiException(401, "web_framework_error", "this node needs a valid API key"));
    }

    HandlerFilterFunction<ServerResponse, ServerResponse> rateLimit() {
        return (request, next) -> faults.shouldInject(Fault.RATE_LIMITED)
                ? refuse(new ApiException(429, "web_framework_error", "too many requests"))
                : next.handle(request);
    }

    HandlerFunction<ServerResponse> ok(Handler handler) {
        return with(200, handler);
    }

    /** Serves a long poll: it answers once the future has completed or failed, or the timeout has passed. */
    HandlerFunction<ServerResponse> okAfter(
            Function<ServerRequest, CompletableFuture<Boolean>> awaited, Duration timeout, Handler handler) {
        return request -> Mono.fromFuture(() -> awaited.apply(request), true)
                .timeout(timeout)
                .onErrorComplete()
                .then(ok(handler).handle(request));
    }

    HandlerFunction<ServerResponse> with(int status, Handler handler) {
        return request -> body(request)
                .publishOn(Schedulers.boundedElastic())
                .flatMap(body -> respond(status, handler, request, body))
                .onErrorResume(error -> refuse(toApiException(error)));
    }

    private static Mono<byte[]> body(ServerRequest request) {
        if (!request.method().equals(HttpMethod.POST)) {
            return Mono.just(NO_BODY);
        }
        return DataBufferUtils.join(request.exchange().getRequest().getBody(), MAX_BODY_BYTES)
                .map(buffer -> {
                    byte[] bytes = new byte[buffer.readableByteCount()];
                    DataBufferUtils.release(buffer.read(bytes));
                    return bytes;
                })
                .defaultIfEmpty(NO_BODY);
    }

    /** The head is read first, so that an answer is never older than its headers say. */
    private Mono<ServerResponse> respond(int status, Handler handler, ServerRequest request, byte[] body) {
        Head head = ledger.head();
        HttpHeaders headers = new HttpHeaders();
        headers.set("X-Aptos-Chain-Id", Integer.toString(ledger.deployment().chainId()));
        headers.set("X-Aptos-Ledger-Version", Long.toString(head.version()));
        headers.set("X-Aptos-Ledger-Oldest-Version", Long.toString(faults.oldestListed()));
        headers.set("X-Aptos-Ledger-TimestampUsec", Long.toString(Micros.of(head.time())));
        headers.set("X-Aptos-Epoch", "1");
        headers.set("X-Aptos-Block-Height", Long.toString(head.blockHeight()));
        headers.set("X-Aptos-Oldest-Block-Height", "0");
        request.exchange().getResponse().getHeaders().putAll(headers);
        return json(status, handler.answer(request, body));
    }

    private static ApiException toApiException(Throwable error) {
        String message = String.valueOf(error.getMessage());
        return switch (error) {
            case ApiException refusal -> refusal;
            case Abort _, IllegalArgumentException _, JacksonException _ ->
                new ApiException(400, "invalid_input", message);
            case DataBufferLimitException _ ->
                new ApiException(413, "web_framework_error", "EXCEEDED_MAX_TRANSACTION_SIZE: the body is over 1 MiB");
            default -> {
                log.warn("A request failed: {}", error.toString());
                yield new ApiException(500, "internal_error", message);
            }
        };
    }

    private static Mono<ServerResponse> refuse(ApiException refusal) {
        return json(
                refusal.status(),
                JsonNodeFactory.instance
                        .objectNode()
                        .put("message", refusal.getMessage())
                        .put("error_code", refusal.errorCode())
                        .put("vm_error_code", refusal.vmErrorCode()));
    }

    private static Mono<ServerResponse> json(int status, JsonNode body) {
        byte[] bytes = JsonMapper.shared().writeValueAsBytes(body);
        return ServerResponse.status(status)
                .contentType(MediaType.APPLICATION_JSON)
                .contentLength(bytes.length)
                .body((response, _) ->
                        response.writeWith(Mono.just(response.bufferFactory().wrap(bytes))));
    }
}
