package io.shelby4j.gateway.http;

import io.shelby4j.gateway.objectstore.access.RequestFacts;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.reactive.ServerHttpRequest;

/** What a policy's conditions can test about the connection that a request came on. */
public record ConnectionFacts(ServerHttpRequest http) implements RequestFacts {
    @Override
    public @Nullable String get(String conditionKey) {
        return switch (conditionKey) {
            case "aws:sourceip" ->
                Optional.ofNullable(client()).map(InetAddress::getHostAddress).orElse(null);
            case "aws:securetransport" ->
                Boolean.toString("https".equals(http.getURI().getScheme()));
            default -> null;
        };
    }

    private @Nullable InetAddress client() {
        InetSocketAddress remote = http.getRemoteAddress();
        if (remote == null) {
            return null;
        }
        try {
            return remote.isUnresolved() ? InetAddress.ofLiteral(remote.getHostString()) : remote.getAddress();
        } catch (IllegalArgumentException _) {
            return null;
        }
    }
}
