package io.shelby4j.gateway.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.protocol.RequestId;
import java.io.IOException;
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

/**
 * Runs each request on a virtual thread of its own, so that an API is plain sequential code. Reading the body and writing
 * the response wait for the socket on that thread, which gives back-pressure in both directions.
 */
public final class BlockingHandler implements HttpHandler {
    private static final Logger log = LoggerFactory.getLogger(BlockingHandler.class);

    private final Function<Exchange, Response> api;

    /** @param api returns a response for every request, including those that fail */
    public BlockingHandler(Function<Exchange, Response> api) {
        this.api = api;
    }

    @Override
    public Mono<Void> handle(ServerHttpRequest request, ServerHttpResponse response) {
        HttpServerResponse socket = ServerHttpResponseDecorator.getNativeResponse(response);
        Channel channel = ((Connection) socket).channel();
        Runnable hangUp = () -> channel.close().addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
        return Mono.<Mono<Void>>create(done -> Thread.startVirtualThread(() -> {
                    String id = RequestId.random();
                    Mono<Void> rest = Mono.empty();
                    try (RequestId _ = RequestId.open(id)) {
                        rest = serve(new Exchange(request, new RequestBody(request), id, hangUp), socket);
                    } finally {
                        done.success(rest);
                    }
                }))
                .flatMap(rest -> rest.doOnError(_ -> hangUp.run()).onErrorComplete());
    }

    private Mono<Void> serve(Exchange exchange, HttpServerResponse socket) {
        boolean sent = false;
        Mono<Void> rest = Mono.empty();
        try (RequestBody body = exchange.body()) {
            Response response = api.apply(exchange).header(RequestId.HEADER, exchange.id());
            if (body.isWithheld()) {
                socket.keepAlive(false); // The next bytes could be either the body or another request.
            }
            rest = response.send(socket, exchange.request().getMethod().equals(HttpMethod.HEAD));
            sent = true;
        } catch (NetworkException e) {
            log.warn("A download was cut off: {}", e.getMessage());
        } catch (IOException | RuntimeException e) {
            log.debug("A request was cut off", e);
        } finally {
            if (!sent) {
                // Once the status has been sent, ending the body early is the only way to report a failure.
                exchange.hangUp().run();
            }
        }
        return rest;
    }
}
