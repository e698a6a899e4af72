package io.shelby4j.channels;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Struct;
import io.shelby4j.payments.ChannelServiceClient.Kept;
import io.shelby4j.payments.ChannelServiceClient.Report;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** The REST API, for the operator's own services. A channel is given in the JSON of the contract's view. */
final class ChannelRoutes {
    private static final Scheduler VIRTUAL_THREADS = Schedulers.fromExecutor(Thread::startVirtualThread);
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
                .GET("/v1/incoming", request -> answer(request, _ -> incoming()))
                .POST("/v1/incoming/{channel}", request -> answer(request, body -> keep(channel(request), body)))
                .GET(
                        "/v1/outgoing",
                        _ -> settler.outgoing()
                                .map(CHANNEL::toJson)
                                .collectList()
                                .flatMap(ChannelRoutes::ok))
                .POST("/v1/outgoing", request -> answer(request, this::fund))
                .DELETE(
                        "/v1/outgoing/{channel}",
                        request -> settler.requestClose(channel(request))
                                .map(CHANNEL::toJson)
                                .flatMap(ChannelRoutes::ok))
                .filter((request, next) -> isAuthorized(request)
                        ? Mono.defer(() -> next.handle(request)).onErrorResume(ChannelRoutes::refuse)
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

    private JsonNode keep(ChannelId channel, JsonNode body) {
        Kept kept = vouchers.keep(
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

    /** The handler may block. */
    private static Mono<ServerResponse> answer(ServerRequest request, Function<JsonNode, Object> handler) {
        return request.bodyToMono(byte[].class)
                .map(JSON::readTree)
                .defaultIfEmpty(JSON.createObjectNode())
                .publishOn(VIRTUAL_THREADS)
                .flatMap(body -> ok(handler.apply(body)));
    }

    private static Mono<ServerResponse> refuse(Throwable failure) {
        HttpStatus status = switch (failure) {
            case IllegalArgumentException _, JacksonException _, DataBufferLimitException _ -> HttpStatus.BAD_REQUEST;
            case NoSuchElementException _ -> HttpStatus.GONE;
            case ChannelFunder.LimitReached _, ContractAbort _ -> HttpStatus.CONFLICT;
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
