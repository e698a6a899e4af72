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
 * The network that carries chunks, which may be another than the public one.
 *
 * @param allowedNetworks where providers and auditors may be: see {@link AllowedNetworks}
 * @param address the local address that calls to providers leave from
 * @param trustFile the certificates, in PEM, that providers' must lead to, in place of the JDK's
 * @param certificateFile with {@code privateKeyFile}, both in PEM, has a storage service speak TLS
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

    /** How a storage service with these settings is called. */
    public String scheme() {
        return certificateFile == null ? "http" : "https";
    }

    /** TLS is used with the providers whose address asks for it. */
    public HttpClient configure(HttpClient client) {
        InetAddress from = address;
        Path trusted = trustFile;
        AllowedNetworks allowed = new AllowedNetworks(allowedNetworks);
        HttpClient fenced =
                client.doOnChannelInit((_, channel, _) -> channel.pipeline().addFirst(allowed));
        HttpClient bound = from == null ? fenced : fenced.bindAddress(() -> new InetSocketAddress(from, 0));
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
