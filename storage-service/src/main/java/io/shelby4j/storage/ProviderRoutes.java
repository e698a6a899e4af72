package io.shelby4j.storage;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.internal.PlatformDependent;
import io.shelby4j.host.Buffers;
import io.shelby4j.payments.Payment;
import io.shelby4j.payments.PaymentDemand;
import io.shelby4j.payments.PaymentRefused;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.RequestId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SealRequest;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.WritePass;
import io.shelby4j.storage.WriteAdmission.Permit;
import io.shelby4j.storage.volume.SlotFile;
import io.shelby4j.storage.volume.Volume;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.core.io.buffer.NettyDataBufferFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.ZeroCopyHttpOutputMessage;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import org.springframework.web.reactive.function.BodyExtractors;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerResponse;

/** The provider API over HTTP. A refusal is a status and one line of text. */
final class ProviderRoutes {
    private static final Logger log = LoggerFactory.getLogger(ProviderRoutes.class);

    /** Below this, copying costs less than opening the file again. */
    private static final int SENDFILE_FROM_BYTES = 128 << 10;
    /** One for the process, as direct memory is. */
    private static final UploadBudget INTAKE =
            new UploadBudget(PlatformDependent.maxDirectMemory() / 2, Duration.ofMinutes(1));

    private final HostedProviders providers;
    private final WriteAdmission admission;
    private final ReadBilling sales;
    /** Spares each chunk of an upload a signature check and the catalog. A seal always asks afresh. */
    private final Cache<List<Object>, Permit> permits = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofSeconds(5))
            .build();

    ProviderRoutes(HostedProviders providers, WriteAdmission admission, ReadBilling sales) {
        this.providers = providers;
        this.admission = admission;
        this.sales = sales;
    }

    RouterFunction<ServerResponse> routes() {
        return RouterFunctions.route()
                .GET(SlotRef.ROUTE + "/chunks/{chunkset}", this::read)
                .POST(SlotRef.ROUTE + "/disputes/chunks/{chunkset}", this::dispute)
                .POST(SlotRef.PROVIDER_ROUTE + "/vouchers", this::receive)
                .PUT(SlotRef.ROUTE + "/chunks/{chunkset}", this::putChunk)
                .POST(SlotRef.ROUTE + "/seal", this::seal)
                .filter((request, next) ->
                        Mono.defer(() -> next.handle(request)).onErrorResume(error -> refuse(request, error)))
                .build();
    }

    private Mono<ServerResponse> read(ServerRequest request) {
        SlotRef source = slot(request);
        HostedProvider provider = providers.get(source.provider());
        ChunkRead read = chunkRead(request);
        if (read.ranges().size() == 1 && read.dataBytes() >= SENDFILE_FROM_BYTES) {
            return sales.sell(
                            source,
                            read.chunkset(),
                            payment(request),
                            onDisk(provider, () -> provider.load(source.blob(), source.slot(), read)))
                    .flatMap(ProviderRoutes::sendFile);
        }
        return sales.sell(
                        source,
                        read.chunkset(),
                        payment(request),
                        onDisk(provider, () -> provider.read(source.blob(), source.slot(), read)))
                .flatMap(ProviderRoutes::send);
    }

    static Mono<ServerResponse> send(byte[] answer) {
        return ServerResponse.ok()
                .contentType(MediaType.APPLICATION_OCTET_STREAM)
                .contentLength(answer.length)
                .body((response, _) ->
                        response.writeWith(Mono.just(response.bufferFactory().wrap(answer))));
    }

    private static Mono<ServerResponse> sendFile(SlotFile.Region region) {
        return ServerResponse.ok()
                .contentType(MediaType.APPLICATION_OCTET_STREAM)
                .contentLength((long) region.length() + region.proof().remaining())
                .body((response, _) -> {
                    HttpServerResponse socket = ServerHttpResponseDecorator.getNativeResponse(response);
                    return ((ZeroCopyHttpOutputMessage) response)
                            .writeWith(region.file(), region.at(), region.length())
                            .then(Mono.defer(() -> region.proof().hasRemaining()
                                    ? socket.send(Flux.just(Unpooled.wrappedBuffer(region.proof())))
                                            .then()
                                    : Mono.empty()));
                });
    }

    private Mono<ServerResponse> dispute(ServerRequest request) {
        SlotRef source = slot(request);
        HostedProvider provider = providers.get(source.provider());
        ChunkRead read = chunkRead(request);
        return sales.dispute(
                        source,
                        read.chunkset(),
                        payment(request),
                        blob -> onDisk(provider, () -> provider.isSound(blob, source.slot(), read)))
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> receive(ServerRequest request) {
        HostedProvider provider = providers.get(Address.of(request.pathVariable("provider")));
        return sales.receive(provider.key().address(), payment(request))
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> putChunk(ServerRequest request) {
        SlotRef target = slot(request);
        HostedProvider provider = providers.get(target.provider());
        int chunkset = chunkset(request);
        List<Object> asker = List.of(target, authorization(request));
        return Mono.justOrEmpty(permits.getIfPresent(asker))
                .switchIfEmpty(Mono.defer(() -> admit(request, target)).doOnNext(permit -> permits.put(asker, permit)))
                .flatMap(permit -> withBody(request, permit.blob().layout().chunkBytes(chunkset), provider, chunk -> {
                    provider.putChunk(permit, chunkset, chunk);
                    return true;
                }))
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> seal(ServerRequest request) {
        SlotRef target = slot(request);
        HostedProvider provider = providers.get(target.provider());
        return admit(request, target)
                .flatMap(permit -> {
                    int chunksets = permit.blob().layout().chunksets();
                    return withBody(
                            request,
                            SealRequest.length(chunksets),
                            provider,
                            body -> provider.seal(permit, SealRequest.read(body, chunksets)));
                })
                .flatMap(ProviderRoutes::send);
    }

    private Mono<Permit> admit(ServerRequest request, SlotRef target) {
        String version = requireNonNullElse(request.headers().firstHeader(WritePass.VERSION_HEADER), "0");
        return admission.admit(target, authorization(request), Long.parseLong(version));
    }

    interface BodyUse<T> {
        T apply(ByteBuffer body) throws IOException;
    }

    /** Gathers a body of exactly {@code length} bytes into one pooled buffer, and uses it on the volume's threads. */
    static <T> Mono<T> withBody(ServerRequest request, int length, HostedProvider provider, BodyUse<T> use) {
        return INTAKE.holding(
                length,
                Mono.using(
                        () -> Buffers.direct(length),
                        body -> INTAKE.inTime(request.body(BodyExtractors.toDataBuffers())
                                        .doOnNext(piece -> append(piece, body, length))
                                        .then())
                                .then(Mono.defer(() -> body.readableBytes() < length
                                        ? Mono.error(wrongLength(length))
                                        : useOnDisk(body.retain(), provider, use))),
                        ByteBuf::release));
    }

    /** Has its own reference to the body, since the request may be cancelled while this waits for a thread. */
    private static <T> Mono<T> useOnDisk(ByteBuf body, HostedProvider provider, BodyUse<T> use) {
        return onDisk(provider, () -> {
                    try {
                        return use.apply(body.nioBuffer());
                    } finally {
                        body.release();
                    }
                })
                .doOnError(RejectedExecutionException.class, _ -> body.release());
    }

    private static void append(DataBuffer piece, ByteBuf body, int length) {
        try {
            if (body.readableBytes() + piece.readableByteCount() > length) {
                throw wrongLength(length);
            }
            body.writeBytes(NettyDataBufferFactory.toByteBuf(piece));
        } finally {
            DataBufferUtils.release(piece);
        }
    }

    private static IllegalArgumentException wrongLength(int length) {
        return new IllegalArgumentException("the body must have " + length + " bytes");
    }

    /** Runs to its end once started, even if the caller hangs up: an interrupt would close the file under it. */
    static <T> Mono<T> onDisk(HostedProvider provider, Callable<T> work) {
        Volume volume = provider.volume();
        return Mono.<T>create(sink -> volume.threads().schedule(() -> {
            try {
                sink.success(work.call());
            } catch (IOException | UncheckedIOException e) {
                log.warn("Volume {} failed: {}", volume, e.toString());
                sink.error(
                        volume.isFull()
                                ? new ProviderException(Reason.FULL, "the volume is full")
                                : new ProviderException(
                                        Reason.MISSING, "the volume could not read or keep these chunks"));
            } catch (Exception e) {
                sink.error(e);
            }
        }));
    }

    static Mono<ServerResponse> refuse(ServerRequest request, Throwable error) {
        Reason reason = switch (error) {
            case ProviderException known -> known.reason();
            case PaymentRefused _ -> Reason.UNPAID;
            case IllegalArgumentException _ -> Reason.BAD_REQUEST;
            default -> {
                try (RequestId _ = RequestId.open(request.headers().firstHeader(RequestId.HEADER))) {
                    log.warn("A request failed: {}", error.toString());
                }
                yield Reason.UNAVAILABLE;
            }
        };
        return ServerResponse.status(reason.status())
                .headers(headers -> {
                    if (error instanceof PaymentRefused refused) {
                        headers.set(PaymentDemand.HEADER, refused.demand().toString());
                    }
                })
                .contentType(MediaType.TEXT_PLAIN)
                .bodyValue((error instanceof RejectedExecutionException
                                ? "too many reads and writes are waiting for the volume"
                                : error.getMessage())
                        + "\n");
    }

    static SlotRef slot(ServerRequest request) {
        return new SlotRef(
                Address.of(request.pathVariable("provider")),
                new BlobId(Long.parseLong(request.pathVariable("blob"))),
                new Slot(Integer.parseInt(request.pathVariable("slot"))));
    }

    static ChunkRead chunkRead(ServerRequest request) {
        return new ChunkRead(
                chunkset(request),
                ChunkRead.parseRanges(request.queryParam("ranges").orElse("")),
                request.queryParam("proof").orElse("").equals("true"));
    }

    private static @Nullable String payment(ServerRequest request) {
        return request.headers().firstHeader(Payment.HEADER);
    }

    static int chunkset(ServerRequest request) {
        return Integer.parseInt(request.pathVariable("chunkset"));
    }

    static String authorization(ServerRequest request) {
        return requireNonNullElse(request.headers().firstHeader(HttpHeaders.AUTHORIZATION), "");
    }
}
