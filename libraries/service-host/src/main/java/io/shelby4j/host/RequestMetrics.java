package io.shelby4j.host;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufHolder;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.FileRegion;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.shelby4j.protocol.RequestId;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.netty.NettyPipeline;

/**
 * Counts and times the requests on one HTTP port. All meters are created in advance, so a request costs only a few
 * additions, and nothing that a client sends can become a label.
 */
public final class RequestMetrics {
    private static final Logger log = LoggerFactory.getLogger(RequestMetrics.class);
    private static final String OTHER = "OTHER";
    private static final Duration[] LATENCY_BUCKETS = LongStream.of(
                    1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private final String api;
    private final Map<String, Method> methods;
    private final Counter received;
    private final Counter sent;
    private final Counter aborted;
    private final LongAdder active = new LongAdder();

    private record Method(String name, Timer latency, List<Counter> byStatusClass) {}

    private record Exchange(
            Method method, long startNanos, @Nullable String id) {}

    /** @param api the label that distinguishes this port from the others */
    public RequestMetrics(MeterRegistry meters, String api) {
        this.api = api;
        this.methods = Stream.of("GET", "HEAD", "PUT", "POST", "DELETE", OTHER)
                .collect(Collectors.toUnmodifiableMap(name -> name, name -> method(meters, api, name)));
        this.received = meters.counter("shelby.received.bytes", "api", api);
        this.sent = meters.counter("shelby.sent.bytes", "api", api);
        this.aborted = meters.counter("shelby.requests.cut", "api", api);
        Gauge.builder("shelby.requests.active", active::sum).tag("api", api).register(meters);
    }

    private static Method method(MeterRegistry meters, String api, String name) {
        return new Method(
                name,
                Timer.builder("shelby.request.latency")
                        .tags("api", api, "method", name)
                        .serviceLevelObjectives(LATENCY_BUCKETS)
                        .register(meters),
                Stream.of("2xx", "3xx", "4xx", "5xx")
                        .map(status -> meters.counter("shelby.requests", "api", api, "method", name, "status", status))
                        .toList());
    }

    /** Starts measuring an HTTP/1.1 connection. Call it while the connection is being initialised. */
    public void watch(Channel connection) {
        connection.pipeline().addAfter(NettyPipeline.HttpCodec, "traffic", new MeteringHandler());
    }

    /** Records a whole request that did not come through a {@linkplain #watch watched} connection, under the HTTP method that it stands for. */
    public void record(
            String method, int status, long startNanos, @Nullable String id, long receivedBytes, long sentBytes) {
        received.increment((double) receivedBytes);
        sent.increment((double) sentBytes);
        recordResponse(new Exchange(named(method), startNanos, id), status);
    }

    private Method named(String method) {
        return requireNonNull(methods.getOrDefault(method, methods.get(OTHER)));
    }

    private void recordResponse(Exchange exchange, int status) {
        long nanos = System.nanoTime() - exchange.startNanos();
        Method method = exchange.method();
        method.latency().record(nanos, TimeUnit.NANOSECONDS);
        method.byStatusClass().get(Math.min(status / 100, 5) - 2).increment();
        if (log.isDebugEnabled()) {
            try (RequestId _ = RequestId.open(exchange.id())) {
                log.debug("{} {} answered {} in {} ms", api, method.name(), status, nanos / 1_000_000);
            }
        }
    }

    private static long bodyBytes(Object message) {
        return switch (message) {
            case ByteBuf bytes -> bytes.readableBytes();
            case ByteBufHolder content -> content.content().readableBytes();
            case FileRegion file -> file.count();
            default -> 0;
        };
    }

    private final class MeteringHandler extends ChannelDuplexHandler {
        /** The requests that are not fully answered. There is more than one only if the client pipelines. */
        private final Queue<Exchange> open = new ArrayDeque<>(2);

        private boolean responseStarted;

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            if (message instanceof HttpRequest request) {
                open.add(new Exchange(
                        named(request.method().name()),
                        System.nanoTime(),
                        request.headers().get(RequestId.HEADER)));
                active.increment();
            }
            received.increment((double) bodyBytes(message));
            context.fireChannelRead(message);
        }

        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // The future is the promise, which the caller already has.
        public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
            if (message instanceof HttpResponse response && response.status().code() >= 200 && !open.isEmpty()) {
                responseStarted = true;
                Exchange request = open.element();
                recordResponse(
                        new Exchange(
                                request.method(),
                                request.startNanos(),
                                response.headers().get(RequestId.HEADER, request.id())),
                        response.status().code());
            }
            if (responseStarted && message instanceof LastHttpContent) {
                responseStarted = false;
                open.remove();
                active.decrement();
            }
            sent.increment((double) bodyBytes(message));
            context.write(message, promise);
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            aborted.increment(open.size());
            active.add(-open.size());
            open.clear();
            responseStarted = false;
            context.fireChannelInactive();
        }
    }
}
