package io.shelby4j.provider;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.resolver.DefaultAddressResolverGroup;
import io.shelby4j.payments.ChannelUnavailable;
import io.shelby4j.payments.OutgoingChannel;
import io.shelby4j.payments.Payer.Purchase;
import io.shelby4j.payments.Payment;
import io.shelby4j.payments.PaymentDemand;
import io.shelby4j.payments.PaymentRefused;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.RequestId;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.stream.StreamRequest;
import io.shelby4j.provider.stream.Streams;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.netty.ByteBufFlux;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.client.HttpClientResponse;
import reactor.netty.resources.ConnectionProvider;

/**
 * Calls providers over pooled connections. A call fails only with a {@link ProviderException} or a {@link
 * PaymentRefused}, and never buffers more than it asked for. The caller sets the timeouts.
 */
public final class ProviderClient implements AutoCloseable {
    private static final int SIGNATURE_BYTES = 64;

    private final ConnectionProvider connections = ConnectionProvider.builder("providers")
            .maxConnections(1024)
            .maxIdleTime(Duration.ofSeconds(30))
            .evictInBackground(Duration.ofSeconds(30))
            .lifo()
            .build();
    private final HttpClient http;

    private final IntFunction<byte[]> arrays;
    private final @Nullable Streams streams;

    /** How reads and appends travel. All other calls use HTTP. */
    public enum Transport {
        HTTP,
        /** Uses HTTP only with a provider that offers no stream. */
        STREAM
    }

    public ProviderClient() {
        this(UnaryOperator.identity());
    }

    /** @param backbone configures the connections' source address and the certificates that are trusted */
    public ProviderClient(UnaryOperator<HttpClient> backbone) {
        this(backbone, byte[]::new, Transport.HTTP);
    }

    /** @param arrays supplies an array of the given length for each read's answer */
    public ProviderClient(UnaryOperator<HttpClient> backbone, IntFunction<byte[]> arrays, Transport transport) {
        this.arrays = arrays;
        this.http = backbone.apply(forChunks(HttpClient.create(connections)));
        this.streams = transport == Transport.STREAM
                ? new Streams(backbone.apply(forChunks(HttpClient.newConnection())), arrays)
                : null;
    }

    private static HttpClient forChunks(HttpClient client) {
        return client.option(ChannelOption.RECVBUF_ALLOCATOR, BulkReads.BUFFERS)
                .httpResponseDecoder(limits -> limits.maxChunkSize(BulkReads.MAX_PIECE_BYTES))
                .resolver(DefaultAddressResolverGroup.INSTANCE)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, 3000);
    }

    /** Uploads one slot. Its calls are safe to repeat. */
    public final class SlotWriter {
        private final String provider;
        private final SlotRef target;
        private final String authorization;
        private final long ledgerVersion;

        private SlotWriter(URI provider, SlotRef target, WritePass pass, long ledgerVersion) {
            this.provider = url(provider, "");
            this.target = target;
            this.authorization = pass.authorization();
            this.ledgerVersion = ledgerVersion;
        }

        /** The caller keeps its own reference to {@code chunk}, and must hold it until this ends. */
        public Mono<Void> putChunk(int chunkset, ByteBuf chunk) {
            return send(HttpMethod.PUT, "/chunks/" + chunkset, Mono.fromSupplier(chunk::retainedDuplicate), 0)
                    .then();
        }

        /** Returns the provider's signature of its receipt. The caller must verify it. */
        public Mono<byte[]> seal(SealRequest seal) {
            Mono<ByteBuf> body = Mono.fromSupplier(() -> Unpooled.wrappedBuffer(seal.toBytes()));
            return send(HttpMethod.POST, "/seal", body, SIGNATURE_BYTES);
        }

        /** Returns once the blocks are durable. The caller keeps its own reference to them, as for {@link #putChunk}. */
        public Mono<Void> append(Append append, ByteBuf blocks) {
            return call(
                            provider,
                            new StreamRequest.Write(target, requestId(), authorization, ledgerVersion, append),
                            blocks,
                            0,
                            () -> send(
                                    HttpMethod.PUT,
                                    append.pathAndQuery(),
                                    Mono.fromSupplier(blocks::retainedDuplicate),
                                    0))
                    .then();
        }

        /** Seals the slot of an open blob whose final size is this, and returns the signature of its receipt. */
        public Mono<byte[]> close(long size, SealRequest seal) {
            Mono<ByteBuf> body = Mono.fromSupplier(() -> Unpooled.wrappedBuffer(seal.toBytes()));
            return send(HttpMethod.POST, "/close?size=" + size, body, SIGNATURE_BYTES);
        }

        private Mono<byte[]> send(HttpMethod method, String path, Mono<ByteBuf> body, int answerBytes) {
            HttpClient signed = http.headers(headers -> identified(headers)
                    .set(HttpHeaderNames.AUTHORIZATION, authorization)
                    .set(WritePass.VERSION_HEADER, ledgerVersion));
            return answer(
                    signed.request(method).uri(provider + target.path() + path).send(body), answerBytes);
        }
    }

    /** @param ledgerVersion the ledger version at which the blob was registered */
    public SlotWriter writer(URI provider, SlotRef target, WritePass pass, long ledgerVersion) {
        return new SlotWriter(provider, target, pass, ledgerVersion);
    }

    /** Returns an answer of the right length. The caller must verify its contents. */
    public Mono<byte[]> read(URI provider, SlotRef source, BlobLayout layout, ChunkRead read, String payment) {
        int answerBytes = read.answerBytes(layout);
        return call(
                url(provider, ""),
                new StreamRequest.Read(source, requestId(), payment, read),
                Unpooled.EMPTY_BUFFER,
                answerBytes,
                () -> answer(
                        paying(payment).get().uri(url(provider, source.path()) + read.pathAndQuery()),
                        body -> fill(arrays.apply(answerBytes), body)));
    }

    private Mono<byte[]> call(
            String provider, StreamRequest request, ByteBuf body, int answerBytes, Supplier<Mono<byte[]>> overHttp) {
        return streams == null ? overHttp.get() : streams.call(provider, request, body, answerBytes, overHttp);
    }

    private static String requestId() {
        return requireNonNullElse(RequestId.current(), "");
    }

    /**
     * Reports that the answer to this read was wrong. It succeeds if the provider agrees and has cancelled the charge.
     */
    public Mono<Void> dispute(URI provider, SlotRef source, ChunkRead read, String payment) {
        return answer(paying(payment).post().uri(url(provider, source.path()) + "/disputes" + read.pathAndQuery()), 0)
                .then();
    }

    /** Returns how many bytes the provider says that it has of a slot, whether the slot is open or sealed. */
    public Mono<Long> length(URI provider, SlotRef slot) {
        return answer(http.get().uri(url(provider, slot.path()) + "/length"), Long.BYTES)
                .map(bytes -> ByteBuffer.wrap(bytes).getLong());
    }

    /** Sends a voucher without a read. */
    public Mono<Void> pay(URI provider, Address payee, String payment) {
        return answer(paying(payment).post().uri(url(provider, "/v1/providers/" + payee + "/vouchers")), 0)
                .then();
    }

    public Mono<ProviderStatus> status(URI provider, Address address) {
        return status(http.get().uri(url(provider, "/v1/providers/" + address + "/status")));
    }

    /** Returns the status, listing only the damaged blobs whose id is at least {@code fromId}. */
    public Mono<ProviderStatus> status(URI provider, Address address, long fromId) {
        return status(http.get().uri(url(provider, "/v1/providers/" + address + "/status?from=" + fromId)));
    }

    /**
     * Asks a provider to check that it has every blob that a group had at a ledger version, and returns its status
     * afterwards.
     */
    public Mono<ProviderStatus> scanGroup(
            URI provider, Address address, GroupId group, long ledgerVersion, String operatorPass) {
        return status(http.headers(headers -> headers.set(HttpHeaderNames.AUTHORIZATION, operatorPass)
                        .set(WritePass.VERSION_HEADER, ledgerVersion))
                .post()
                .uri(url(provider, "/v1/providers/" + address + "/own/groups/" + group + "/stock")));
    }

    private static Mono<ProviderStatus> status(HttpClient.ResponseReceiver<?> request) {
        return answer(request, body -> atMost(ProviderStatus.MAX_BYTES, body)).map(ProviderStatus::fromJson);
    }

    /** @param pass supplies an {@link OperatorPass} for each request */
    public OperatorClient operator(URI provider, SlotRef slot, BlobLayout layout, Supplier<String> pass) {
        return new OperatorClient(
                http.headersWhen(
                        headers -> Mono.fromSupplier(() -> headers.set(HttpHeaderNames.AUTHORIZATION, pass.get()))),
                url(provider, slot.path()),
                layout);
    }

    /**
     * Buys one chunk read through the channel. It blocks, and fails with {@link Reason#UNPAID} if the channel cannot
     * pay.
     */
    public static <T> T buy(OutgoingChannel channel, Function<Purchase, T> read) {
        try {
            return channel.buy(read);
        } catch (ChannelUnavailable e) {
            throw new ProviderException(Reason.UNPAID, String.valueOf(e.getMessage()));
        }
    }

    /**
     * Limits a call's time, and repeats it once if the provider is unavailable, because the server may have closed a
     * pooled connection.
     */
    public static <T> Mono<T> withRetryAndTimeout(Mono<T> call, Duration limit) {
        return call.onErrorResume(
                        error -> error instanceof ProviderException known && known.reason() == Reason.UNAVAILABLE,
                        _ -> call)
                .timeout(
                        limit,
                        Mono.error(() ->
                                new ProviderException(Reason.UNAVAILABLE, "no answer in " + limit.toSeconds() + " s")));
    }

    private HttpClient paying(String payment) {
        return http.headers(headers -> identified(headers).set(Payment.HEADER, payment));
    }

    private static HttpHeaders identified(HttpHeaders headers) {
        String id = RequestId.current();
        return id == null ? headers : headers.set(RequestId.HEADER, id);
    }

    private static String url(URI provider, String path) {
        String base = provider.toString();
        return (base.endsWith("/") ? base.substring(0, base.length() - 1) : base) + path;
    }

    static Mono<byte[]> answer(HttpClient.ResponseReceiver<?> request, int length) {
        return answer(request, body -> fill(new byte[length], body));
    }

    private static Mono<byte[]> answer(
            HttpClient.ResponseReceiver<?> request, Function<ByteBufFlux, Mono<byte[]>> take) {
        return request.response((response, body) ->
                        response.status().code() / 100 == 2 ? take.apply(body) : refusal(response, body))
                .single()
                .onErrorMap(
                        error -> !(error instanceof ProviderException || error instanceof PaymentRefused),
                        error -> new ProviderException(Reason.UNAVAILABLE, String.valueOf(error.getMessage())));
    }

    private static Mono<byte[]> fill(byte[] bytes, ByteBufFlux body) {
        return body.collect(() -> ByteBuffer.wrap(bytes), (answer, piece) -> {
                    if (piece.readableBytes() > answer.remaining()) {
                        throw new ProviderException(Reason.WRONG_ANSWER, "the answer is too long");
                    }
                    copy(piece, answer);
                })
                .map(answer -> {
                    if (answer.hasRemaining()) {
                        throw new ProviderException(Reason.WRONG_ANSWER, "the answer is too short");
                    }
                    return bytes;
                });
    }

    private static Mono<byte[]> atMost(int length, ByteBufFlux body) {
        return body.asByteArray()
                .collect(ByteArrayOutputStream::new, (answer, piece) -> {
                    if (piece.length > length - answer.size()) {
                        throw new ProviderException(Reason.WRONG_ANSWER, "the answer is too long");
                    }
                    answer.writeBytes(piece);
                })
                .map(ByteArrayOutputStream::toByteArray);
    }

    private static Mono<byte[]> refusal(HttpClientResponse response, ByteBufFlux body) {
        String demand = response.responseHeaders().get(PaymentDemand.HEADER);
        if (demand != null) {
            return body.then().then(Mono.error(() -> new PaymentRefused(PaymentDemand.parse(demand))));
        }
        return body.collect(
                        () -> ByteBuffer.allocate(ProviderException.MAX_TEXT_LENGTH),
                        (text, piece) -> copy(piece, text))
                .flatMap(text -> Mono.error(ProviderException.ofAnswer(
                        response.status().code(), UTF_8.decode(text.flip()).toString())));
    }

    /** Copies as much as fits. */
    private static void copy(ByteBuf from, ByteBuffer to) {
        int count = Math.min(from.readableBytes(), to.remaining());
        from.getBytes(from.readerIndex(), to.slice(to.position(), count));
        to.position(to.position() + count);
    }

    @Override
    public void close() {
        connections.disposeLater().subscribe();
        if (streams != null) {
            streams.close();
        }
    }
}
