package io.shelby4j.gateway.s3.wire;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.http.ResponseBody;
import io.shelby4j.protocol.RequestId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.http.server.HttpServerResponse;

/**
 * The reactive edge. Each request gets a virtual thread, on which its operation is plain sequential code; reading the
 * body and writing the response wait on the socket there, which is the back-pressure in both directions.
 */
public final class S3Handler implements HttpHandler {
    private static final Logger log = LoggerFactory.getLogger(S3Handler.class);

    /** Gives every request a response, failures included. */
    public interface Api {
        S3Response answer(S3Request request, String requestId);
    }

    private final Api api;
    private final List<String> domains;
    private final Clock clock;

    /** @param domains under which a host's name is a bucket's */
    public S3Handler(Api api, List<String> domains, Clock clock) {
        this.api = api;
        this.domains =
                domains.stream().map(domain -> domain.toLowerCase(Locale.ROOT)).toList();
        this.clock = clock;
    }

    @Override
    public Mono<Void> handle(ServerHttpRequest request, ServerHttpResponse response) {
        HttpServerResponse socket = ServerHttpResponseDecorator.getNativeResponse(response);
        Channel channel = ((Connection) socket).channel();
        return Mono.create(done -> Thread.startVirtualThread(() -> {
            String requestId = RequestId.random();
            try (RequestId _ = RequestId.open(requestId)) {
                serve(request, socket, channel, requestId);
            } finally {
                done.success();
            }
        }));
    }

    private void serve(ServerHttpRequest request, HttpServerResponse socket, Channel channel, String requestId) {
        boolean sent = false;
        try (RequestBody body = new RequestBody(request)) {
            S3Response answer = answer(request, body, requestId);
            if (body.isWithheld()) {
                socket.keepAlive(false); // Whether the next bytes are a body or a request cannot be known.
            }
            socket.header("x-amz-request-id", requestId)
                    .header(RequestId.HEADER, requestId)
                    .header(HttpHeaders.DATE, Dates.http(clock.instant()));
            send(answer, request.getMethod().equals(HttpMethod.HEAD), socket);
            sent = true;
        } catch (NetworkException e) {
            log.warn("A request was cut off: {}", e.getMessage());
        } catch (IOException | RuntimeException e) {
            log.debug("A request was cut off", e);
        } finally {
            if (!sent) {
                // Once the status is out, a body shorter than its length is the only way left to say "failed".
                channel.close().addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
            }
        }
    }

    private S3Response answer(ServerHttpRequest request, RequestBody body, String requestId) {
        try {
            return api.answer(new S3Request(request, body, domains), requestId);
        } catch (S3Exception unreadable) {
            return unreadable.toResponse(requestId, "");
        }
    }

    private static void send(S3Response answer, boolean headOnly, HttpServerResponse socket) {
        try (S3Response.Pieces pieces = answer.pieces()) {
            socket.status(answer.statusCode());
            if (pieces == null) {
                socket.header(HttpHeaders.CONTENT_LENGTH, Integer.toString(answer.bytes().length));
            }
            answer.headers().forEach((name, values) -> socket.header(name, values.getFirst()));
            if (pieces == null) {
                write(socket, ByteBuffer.wrap(headOnly ? new byte[0] : answer.bytes()));
                return;
            }

            for (ByteBuffer piece = pieces.next(); piece != null; piece = pieces.next()) {
                ResponseBody.write(socket, piece);
            }
        }
    }

    private static void write(HttpServerResponse socket, ByteBuffer whole) {
        socket.send(Mono.just(Unpooled.wrappedBuffer(whole))).then().block(ResponseBody.STALLED_READER_LIMIT);
    }
}
