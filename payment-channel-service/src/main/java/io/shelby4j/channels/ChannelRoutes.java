package io.shelby4j.channels;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Struct;
import io.shelby4j.payments.ChannelServiceClient.Report;
import io.shelby4j.payments.ChannelServiceClient.Stored;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * The REST API, which only the operator's own services call. A channel has the same JSON form as in the contract's view
 * functions. This is the module's only reactive class: it runs each handler on a virtual thread.
 */
final class ChannelRoutes {

    private static final JsonMapper JSON = JsonMapper.shared();
    private static final Struct<Channel> CHANNEL = Struct.of(Channel.class);

    private final byte[] authorization;
    private final VoucherStore vouchers;
    private final ChannelFunder funder;
    private final ChannelSettler settler;

    ChannelRoutes(String token, VoucherStore vouchers, ChannelFunder funder, ChannelSettler settler) {
        this.authorization = ("Bearer " + token).getBytes(UTF_8);
        this.vouchers = vouchers;
        this.funder = funder;
        this.settler = settler;
    }

    RouterFunction<ServerResponse> routes() {
        return RouterFunctions.route()
                .GET("/v1/incoming", request -> withJsonBody(request, _ -> incoming()))
                .POST(
                        "/v1/incoming/{channel}",
                        request -> withJsonBody(request, body -> saveReport(channel(request), body)))
                .GET(
                        "/v1/outgoing",
                        _ -> onVirtualThread(() ->
                                settler.outgoing().stream().map(CHANNEL::toJson).toList()))
                .POST("/v1/outgoing", request -> withJsonBody(request, this::fund))
                .DELETE(
                        "/v1/outgoing/{channel}",
                        request -> onVirtualThread(() -> CHANNEL.toJson(settler.requestClose(channel(request)))))
                .filter((request, next) -> isAuthorized(request)
                        ? Mono.defer(() -> next.handle(request)).onErrorResume(ChannelRoutes::errorResponse)
                        : json(
                                HttpStatus.UNAUTHORIZED,
                                Map.of("error", "send the service's token as Authorization: Bearer TOKEN")))
                .build();
    }

    private boolean isAuthorized(ServerRequest request) {
        String sent = requireNonNullElse(request.headers().firstHeader(HttpHeaders.AUTHORIZATION), "");
        return MessageDigest.isEqual(authorization, sent.getBytes(UTF_8));
    }

    private List<ObjectNode> incoming() {
        return vouchers.all().stream()
                .map(each -> JSON.createObjectNode()
                        .put("channel", each.channel().value())
                        .put("payee", each.payee().toString())
                        .put("charged", each.charged().nanos())
                        .put("paid", each.paid().nanos()))
                .toList();
    }

    private JsonNode saveReport(ChannelId channel, JsonNode body) {
        Stored kept = vouchers.save(
                channel,
                new Report(
                        UUID.fromString(body.required("tab").asString()),
                        new Amount(body.required("charged").longValue()),
                        body.hasNonNull("voucher")
                                ? SignedVoucher.parse(body.get("voucher").asString())
                                : null));
        return JSON.createObjectNode()
                .put("charged_elsewhere", kept.chargedElsewhere().nanos())
                .put("voucher", Objects.toString(kept.voucher(), null));
    }

    private JsonNode fund(JsonNode body) {
        return CHANNEL.toJson(funder.fund(
                Address.of(body.required("payer").asString()),
                Address.of(body.required("payee").asString()),
                PublicKey.of(
                        Bytes.fromHex(body.required("voucher_key").asString()).toArray()),
                new Amount(body.required("spent").longValue())));
    }

    private static ChannelId channel(ServerRequest request) {
        return new ChannelId(Long.parseLong(request.pathVariable("channel")));
    }

    private static Mono<ServerResponse> withJsonBody(ServerRequest request, Function<JsonNode, Object> handler) {
        return request.bodyToMono(byte[].class)
                .map(JSON::readTree)
                .defaultIfEmpty(JSON.createObjectNode())
                .flatMap(body -> onVirtualThread(() -> handler.apply(body)));
    }

    /** The handler may block. It is not interrupted if the client disconnects. */
    private static Mono<ServerResponse> onVirtualThread(Supplier<Object> handler) {
        return Mono.fromFuture(() -> CompletableFuture.supplyAsync(handler, Thread::startVirtualThread), true)
                .flatMap(ChannelRoutes::ok);
    }

    private static Mono<ServerResponse> errorResponse(Throwable failure) {
        HttpStatus status = switch (failure) {
            case IllegalArgumentException _, JacksonException _, DataBufferLimitException _ -> HttpStatus.BAD_REQUEST;
            case NoSuchElementException _ -> HttpStatus.GONE;
            case ChannelFunder.DailyLimitException _, ContractAbort _ -> HttpStatus.CONFLICT;
            default -> HttpStatus.SERVICE_UNAVAILABLE;
        };
        String reason = failure instanceof DataBufferLimitException
                ? "a JSON body has at most 256 KiB"
                : requireNonNullElse(failure.getMessage(), failure.toString());
        return json(status, Map.of("error", reason));
    }

    private static Mono<ServerResponse> ok(Object body) {
        return json(HttpStatus.OK, body);
    }

    private static Mono<ServerResponse> json(HttpStatus status, Object body) {
        return ServerResponse.status(status)
                .contentType(MediaType.APPLICATION_JSON)
                .bodyValue(JSON.writeValueAsBytes(body));
    }
}
