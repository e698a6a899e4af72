package io.shelby4j.storage;

import static java.util.Objects.requireNonNullElse;

import io.netty.buffer.ByteBuf;
import io.netty.util.internal.PlatformDependent;
import io.shelby4j.host.Buffers;
import io.shelby4j.payments.Payment;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.Append;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.storage.volume.OpenSlot;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.core.io.buffer.NettyDataBufferFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.web.reactive.function.BodyExtractors;
import org.springframework.web.reactive.function.server.ServerRequest;
import reactor.core.publisher.Mono;

/** Reads the parts of a request to the provider API, and hands its blocking work to the volume's threads. */
final class ProviderRequests {
    /** The budget is shared by the whole process, because direct memory is. */
    private static final UploadBudget UPLOAD_BUDGET =
            new UploadBudget(PlatformDependent.maxDirectMemory() / 2, Duration.ofMinutes(1));

    private static final Duration APPEND_ORDER_WAIT = Duration.ofSeconds(30);

    private ProviderRequests() {}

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
                request.queryParam("proof").orElse("").equals("true"),
                Integer.parseInt(request.queryParam("blocks").orElse("1")));
    }

    private static Append parseAppend(ServerRequest request) {
        return new Append(
                Long.parseLong(request.pathVariable("offset")),
                Math.clamp(number(request, "length"), 0, Integer.MAX_VALUE),
                number(request, "acknowledged"));
    }

    static long number(ServerRequest request, String parameter) {
        return Long.parseLong(request.queryParam(parameter)
                .orElseThrow(() -> new IllegalArgumentException("the request needs the parameter " + parameter)));
    }

    static @Nullable String payment(ServerRequest request) {
        return request.headers().firstHeader(Payment.HEADER);
    }

    static int chunkset(ServerRequest request) {
        return Integer.parseInt(request.pathVariable("chunkset"));
    }

    static String authorization(ServerRequest request) {
        return requireNonNullElse(request.headers().firstHeader(HttpHeaders.AUTHORIZATION), "");
    }

    /** Moves from the event loop to the volume's threads. Cancelling the result does not stop the work. */
    static <T> Mono<T> onDisk(HostedProvider provider, Callable<T> work) {
        return Mono.fromFuture(() -> provider.tasks().submit(work), true);
    }

    /** The body of a request, which is not read until there is memory for it. */
    interface BodySource {
        /** Completes when the body has ended, or fails if it is longer than the buffer. */
        Mono<Void> readInto(ByteBuf buffer);
    }

    interface BodyHandler<T> {
        T apply(ByteBuffer body) throws IOException;
    }

    /** Reads a body of exactly {@code length} bytes into one pooled buffer, and handles it on the volume's threads. */
    static <T> Mono<T> withBody(ServerRequest request, int length, HostedProvider provider, BodyHandler<T> handler) {
        return withBody(bodyOf(request), length, provider, Mono.empty(), handler);
    }

    static Mono<Boolean> append(ServerRequest request, HostedProvider provider, BlobRecord blob, Slot slot) {
        return append(parseAppend(request), bodyOf(request), provider, blob, slot);
    }

    /** Reads the body of an append, waits for the appends before it, and applies it. */
    static Mono<Boolean> append(Append append, BodySource source, HostedProvider provider, BlobRecord blob, Slot slot) {
        if (!blob.isOpen()) {
            throw new ProviderException(Reason.MISMATCH, "blob " + blob.id() + " is not open");
        }
        if (append.end() > blob.layout().slotBytes()) {
            throw new IllegalArgumentException(
                    "the blob has reserved only " + blob.layout().slotBytes() + " bytes in each slot");
        }
        OpenSlot file = provider.volume().openSlot(blob.id(), slot);
        Mono<Void> turn = append.offset() == append.acknowledged()
                ? Mono.empty()
                : onDisk(provider, () -> file.turnOf(append))
                        .flatMap(earlier -> Mono.fromFuture(earlier, true))
                        .timeout(
                                APPEND_ORDER_WAIT,
                                Mono.error(() ->
                                        new ProviderException(Reason.MISMATCH, "an earlier append has not arrived")));
        return withBody(source, append.length(), provider, turn, blocks -> {
            file.append(append.offset(), blocks);
            return true;
        });
    }

    private static <T> Mono<T> withBody(
            BodySource source, int length, HostedProvider provider, Mono<Void> turn, BodyHandler<T> handler) {
        return UPLOAD_BUDGET.reserving(
                length,
                Mono.using(
                        () -> Buffers.direct(length),
                        body -> UPLOAD_BUDGET
                                .withTimeout(source.readInto(body))
                                .then(Mono.defer(() -> body.readableBytes() < length
                                        ? Mono.error(wrongLength(length))
                                        : turn.then(Mono.defer(() -> handleOnDisk(body.retain(), provider, handler))))),
                        ByteBuf::release));
    }

    /** Owns one reference to the body, because the request may be cancelled while the work waits for a thread. */
    private static <T> Mono<T> handleOnDisk(ByteBuf body, HostedProvider provider, BodyHandler<T> handler) {
        return onDisk(provider, () -> {
                    try {
                        return handler.apply(body.nioBuffer());
                    } finally {
                        body.release();
                    }
                })
                .doOnError(RejectedExecutionException.class, _ -> body.release());
    }

    private static BodySource bodyOf(ServerRequest request) {
        return buffer -> request.body(BodyExtractors.toDataBuffers())
                .doOnNext(piece -> copy(piece, buffer))
                .then();
    }

    private static void copy(DataBuffer piece, ByteBuf body) {
        try {
            if (piece.readableByteCount() > body.writableBytes()) {
                throw wrongLength(body.capacity());
            }
            body.writeBytes(NettyDataBufferFactory.toByteBuf(piece));
        } finally {
            DataBufferUtils.release(piece);
        }
    }

    private static IllegalArgumentException wrongLength(int length) {
        return new IllegalArgumentException("the body must have " + length + " bytes");
    }
}
