package io.shelby4j.provider.stream;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.util.ReferenceCountUtil;
import io.shelby4j.protocol.Address;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.netty.NettyPipeline;
import reactor.netty.http.client.HttpClient;

/**
 * A caller's streams, which are opened when they are first needed. Each provider has one for reads and one for appends,
 * so that a read's request never waits behind a mebibyte of an upload.
 */
public final class Streams implements AutoCloseable {
    /** A provider that offers no stream is asked again after this long, in case it has been upgraded. */
    private static final Duration PAUSE_AFTER_REFUSAL = Duration.ofMinutes(1);

    private static final Duration UPGRADE_LIMIT = Duration.ofSeconds(10);

    private final HttpClient http;
    private final IntFunction<byte[]> arrays;
    private final Map<Key, CompletableFuture<Optional<StreamClient>>> streams = new ConcurrentHashMap<>();

    private record Key(String base, Address provider, boolean forReads) {}

    /**
     * @param http makes connections that are not pooled
     * @param arrays supplies an array of the given length for each answer
     */
    public Streams(HttpClient http, IntFunction<byte[]> arrays) {
        this.http = http;
        this.arrays = arrays;
    }

    /**
     * Makes a call on a stream. The caller keeps its own reference to the body.
     *
     * @param base the provider's URL, without a final slash
     * @param overHttp makes the same call to a provider that offers no stream
     */
    public Mono<byte[]> call(
            String base, StreamRequest request, ByteBuf body, int answerBytes, Supplier<Mono<byte[]>> overHttp) {
        Key key = new Key(base, request.slot().provider(), request instanceof StreamRequest.Read);
        return Mono.fromFuture(() -> streamFor(key), true)
                .flatMap(stream -> stream.isPresent() ? stream.get().call(request, body, answerBytes) : overHttp.get());
    }

    private CompletableFuture<Optional<StreamClient>> streamFor(Key key) {
        CompletableFuture<Optional<StreamClient>> known = streams.get(key);
        if (known != null && !hasEnded(known)) {
            return known;
        }
        CompletableFuture<Optional<StreamClient>> fresh = new CompletableFuture<>();
        if (known == null ? streams.putIfAbsent(key, fresh) != null : !streams.replace(key, known, fresh)) {
            return streamFor(key);
        }
        open(key, fresh);
        return fresh;
    }

    private static boolean hasEnded(CompletableFuture<Optional<StreamClient>> stream) {
        return stream.isCompletedExceptionally()
                || stream.getNow(Optional.empty())
                        .filter(client -> !client.isOpen())
                        .isPresent();
    }

    /** Reactor sees the answer only if it is not 101. Otherwise the connection is taken from it, and its request never ends. */
    private void open(Key key, CompletableFuture<Optional<StreamClient>> opened) {
        Disposable request = http.headers(headers -> headers.set(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE)
                        .set(HttpHeaderNames.UPGRADE, Frames.PROTOCOL))
                .doOnConnected(connection -> connection
                        .channel()
                        .pipeline()
                        .addAfter(NettyPipeline.HttpCodec, "upgrade", new Upgrade(opened)))
                .get()
                .uri(key.base() + Frames.PATH)
                .response()
                .subscribe(
                        _ -> {
                            opened.complete(Optional.empty());
                            after(PAUSE_AFTER_REFUSAL, () -> streams.remove(key, opened));
                        },
                        error -> opened.completeExceptionally(
                                new ProviderException(Reason.UNAVAILABLE, String.valueOf(error.getMessage()))));
        after(UPGRADE_LIMIT, () -> {
            if (opened.completeExceptionally(
                    new ProviderException(Reason.UNAVAILABLE, "no answer in " + UPGRADE_LIMIT.toSeconds() + " s"))) {
                request.dispose();
            }
        });
    }

    private static void after(Duration time, Runnable action) {
        Schedulers.parallel().schedule(action, time.toNanos(), TimeUnit.NANOSECONDS);
    }

    private final class Upgrade extends ChannelInboundHandlerAdapter {
        private final CompletableFuture<Optional<StreamClient>> opened;

        Upgrade(CompletableFuture<Optional<StreamClient>> opened) {
            this.opened = opened;
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            if (message instanceof HttpResponse response
                    && response.status().equals(HttpResponseStatus.SWITCHING_PROTOCOLS)) {
                ReferenceCountUtil.release(message);
                StreamClient client = new StreamClient(context.channel(), arrays);
                Frames.takeOver(context.channel(), client);
                if (!opened.complete(Optional.of(client))) {
                    client.close();
                }
            } else {
                context.fireChannelRead(message);
            }
        }
    }

    @Override
    public void close() {
        streams.values().forEach(stream -> {
            var _ = stream.thenAccept(client -> client.ifPresent(StreamClient::close));
        });
    }
}
