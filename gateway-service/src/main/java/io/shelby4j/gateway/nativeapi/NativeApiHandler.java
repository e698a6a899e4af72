package io.shelby4j.gateway.nativeapi;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.http.ResponseBody;
import io.shelby4j.protocol.RequestId;
import java.io.IOException;
import java.util.Map;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.http.server.HttpServerResponse;

/** The reactive edge. Each request gets a virtual thread, where waiting on the socket is the back-pressure. */
final class NativeApiHandler implements HttpHandler {
    private static final Logger log = LoggerFactory.getLogger(NativeApiHandler.class);

    /**
     * Any page may call this port, since it takes no cookies. Whatever a browser is sent from here is sandboxed: it
     * runs no script and has no origin.
     */
    private static final Map<String, String> ALWAYS = Map.of(
            "Access-Control-Allow-Origin", "*",
            "Access-Control-Expose-Headers", "*",
            "Cross-Origin-Resource-Policy", "cross-origin",
            "Content-Security-Policy", "sandbox",
            "X-Content-Type-Options", "nosniff");

    private final Function<Request, Reply> api;

    NativeApiHandler(Function<Request, Reply> api) {
        this.api = api;
    }

    @Override
    public Mono<Void> handle(ServerHttpRequest request, ServerHttpResponse response) {
        HttpServerResponse socket = ServerHttpResponseDecorator.getNativeResponse(response);
        Channel channel = ((Connection) socket).channel();
        Runnable hangUp = () -> channel.close().addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
        return Mono.create(done -> Thread.startVirtualThread(() -> {
            boolean sent = false;
            String id = RequestId.random();
            RequestId scope = RequestId.open(id);
            try (Request call = new Request(request, hangUp)) {
                socket.header(RequestId.HEADER, id);
                send(api.apply(call), call.method().equals(HttpMethod.HEAD), socket);
                sent = true;
            } catch (NetworkException e) {
                log.warn("A download was cut off: {}", e.getMessage());
            } catch (IOException | RuntimeException e) {
                log.debug("A request was cut off", e);
            } finally {
                if (!sent) {
                    hangUp.run();
                }
                scope.close();
                done.success();
            }
        }));
    }

    private static void send(Reply reply, boolean headOnly, HttpServerResponse socket) {
        try (Reply.Body body = reply.body()) {
            socket.status(reply.status());
            ALWAYS.forEach(socket::header);
            reply.headers().forEach(socket::header);
            if (headOnly) {
                socket.sendHeaders().then().block(ResponseBody.STALLED_READER_LIMIT);
            } else {
                body.writeTo(piece -> ResponseBody.write(socket, piece));
            }
        }
    }
}
