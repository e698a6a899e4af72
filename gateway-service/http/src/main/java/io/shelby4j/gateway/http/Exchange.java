package io.shelby4j.gateway.http;

import org.springframework.http.server.reactive.ServerHttpRequest;

/**
 * One request, as a {@link BlockingHandler} passes it to an API.
 *
 * @param id appears in the response and in every line that is logged for the request
 * @param hangUp closes the connection, which also wakes a thread that is waiting for the body
 */
public record Exchange(ServerHttpRequest request, RequestBody body, String id, Runnable hangUp) {}
