package io.shelby4j.host;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.server.HttpServer;

/**
 * Settings for the network that carries chunks, which may be separate from the public network.
 *
 * @param allowedNetworks the addresses at which providers and auditors may be called; see {@link AllowedNetworks}
 * @param address the source address of connections to providers
 * @param trustFile PEM certificates that replace the JDK's as the roots of trust for providers' certificates
 * @param certificateFile a PEM certificate that, with {@code privateKeyFile}, makes a storage service use TLS
 */
@ConfigurationProperties("shelby.backbone")
public record BackboneSettings(
        @DefaultValue("public") List<String> allowedNetworks,
        @Nullable InetAddress address,
        @Nullable Path trustFile,
        @Nullable Path certificateFile,
        @Nullable Path privateKeyFile) {

    public BackboneSettings {
        var _ = new AllowedNetworks(allowedNetworks);
        if ((certificateFile == null) != (privateKeyFile == null)) {
            throw new IllegalArgumentException("certificate-file and private-key-file go together");
        }
    }

    /** Returns the URL scheme of a storage service that has these settings. */
    public String scheme() {
        return certificateFile == null ? "http" : "https";
    }

    /** Applies these settings to a client. It uses TLS with the providers whose URL has the scheme {@code https}. */
    public HttpClient configure(HttpClient client) {
        InetAddress from = address;
        Path trusted = trustFile;
        AllowedNetworks allowed = new AllowedNetworks(allowedNetworks);
        HttpClient restricted =
                client.doOnChannelInit((_, channel, _) -> channel.pipeline().addFirst(allowed));
        HttpClient bound = from == null ? restricted : restricted.bindAddress(() -> new InetSocketAddress(from, 0));
        if (trusted == null) {
            return bound;
        }
        SslContext context = build(() -> SslContextBuilder.forClient().trustManager(trusted.toFile()));
        return bound.secure(tls -> tls.sslContext(context));
    }

    public HttpServer configure(HttpServer server) {
        Path certificate = certificateFile;
        Path key = privateKeyFile;
        if (certificate == null || key == null) {
            return server;
        }
        SslContext context = build(() -> SslContextBuilder.forServer(certificate.toFile(), key.toFile()));
        return server.secure(tls -> tls.sslContext(context));
    }

    private static SslContext build(Supplier<SslContextBuilder> builder) {
        try {
            return builder.get().build();
        } catch (SSLException | IllegalArgumentException e) {
            throw new IllegalArgumentException("bad setting shelby.backbone: " + e.getMessage(), e);
        }
    }
}
