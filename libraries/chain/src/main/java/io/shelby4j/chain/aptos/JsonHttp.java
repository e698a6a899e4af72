package io.shelby4j.chain.aptos;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.HttpHeaders;
import io.shelby4j.chain.ChainException;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.netty.ByteBufFlux;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.client.HttpClientResponse;
import reactor.netty.resources.ConnectionProvider;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;

/**
 * An HTTP client for a node or faucet, without retries. An {@code https} URL is checked against the JVM's trust store.
 */
public final class JsonHttp implements AutoCloseable {
    private static final int MAX_CONNECTIONS = 256;
    private static final int MAX_QUEUED_REQUESTS = 16_384;
    private static final int MAX_ANSWER_BYTES = 64 << 20;
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final URI url;
    private final String base;
    private final ConnectionProvider connections;
    private final HttpClient client;

    public JsonHttp(URI url, @Nullable String apiKey) {
        this.url = url;
        this.base = url.toString().replaceFirst("/+$", "");
        this.connections = ConnectionProvider.builder("aptos")
                .maxConnections(MAX_CONNECTIONS)
                .pendingAcquireMaxCount(MAX_QUEUED_REQUESTS)
                .maxIdleTime(Duration.ofSeconds(30))
                .lifo()
                .build();
        this.client = HttpClient.create(connections)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) TIMEOUT.toMillis())
                .responseTimeout(TIMEOUT)
                .headers(headers -> {
                    headers.set("Accept", "application/json");
                    if (apiKey != null) {
                        headers.set("Authorization", "Bearer " + apiKey);
                    }
                });
    }

    public Mono<Answer> get(String path) {
        return orUnreachable(
                client.get().uri(base + path).response(JsonHttp::read).single());
    }

    public Mono<Answer> post(String path, String contentType, byte[] body) {
        return orUnreachable(client.headers(headers -> headers.set("Content-Type", contentType))
                .post()
                .uri(base + path)
                .send(Mono.fromSupplier(() -> Unpooled.wrappedBuffer(body)))
                .response(JsonHttp::read)
                .single());
    }

    @Override
    public void close() {
        connections.dispose();
    }

    private Mono<Answer> orUnreachable(Mono<Answer> request) {
        return request.onErrorMap(
                error -> !(error instanceof ChainException), error -> new NodeUnreachable(url, error));
    }

    private static Mono<Answer> read(HttpClientResponse response, ByteBufFlux body) {
        return body.asByteArray()
                .collect(ByteArrayOutputStream::new, (whole, piece) -> {
                    if (piece.length > MAX_ANSWER_BYTES - whole.size()) {
                        throw new ChainException("the answer is over " + (MAX_ANSWER_BYTES >> 20) + " MiB");
                    }
                    whole.writeBytes(piece);
                })
                .map(whole -> parse(whole.toByteArray()))
                .map(json -> new Answer(response.status().code(), response.responseHeaders(), json));
    }

    private static JsonNode parse(byte[] body) {
        try {
            return JsonMapper.shared().readTree(body);
        } catch (JacksonException notJson) {
            return MissingNode.getInstance();
        }
    }

    public record Answer(int status, HttpHeaders headers, JsonNode json) {
        /** The body of a successful answer. */
        public JsonNode orThrow() {
            if (status / 100 != 2) {
                throw new NodeRefusal(
                        status,
                        json.path("error_code").asString(""),
                        json.path("message").asString("no explanation"),
                        Duration.ofSeconds(Math.clamp(headers.getInt("Retry-After", 0), 0, 30)));
            }
            if (json.isMissingNode()) {
                throw new ChainException("the answer is not JSON; a node's URL ends in /v1");
            }
            return json;
        }
    }
}
