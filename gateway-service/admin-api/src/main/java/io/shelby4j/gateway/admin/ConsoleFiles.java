package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.CacheControl;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Serves the console from the class path. The files hold no data, so they need no token. */
public final class ConsoleFiles {
    /**
     * The content security policy. It allows nothing from other origins, no inline code and no framing, and it forbids
     * parsing any string as markup or script.
     */
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
            + " media-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'; trusted-types 'none'";

    private static final Pattern PATH = Pattern.compile("/console(/[a-z-]+){1,2}\\.(js|css|svg)");
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

    private final Map<String, File> files = new ConcurrentHashMap<>();

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record File(byte[] bytes, MediaType type, String etag) {}

    public RouterFunction<ServerResponse> router() {
        return RouterFunctions.route()
                .GET("/", _ -> serve("/console/index.html"))
                .GET(request -> PATH.matcher(request.path()).matches(), request -> serve(request.path()))
                .build();
    }

    private Mono<ServerResponse> serve(String path) {
        return Mono.fromCallable(() -> files.computeIfAbsent(path, ConsoleFiles::load))
                .subscribeOn(Schedulers.boundedElastic())
                .flatMap(file -> ServerResponse.ok()
                        .contentType(file.type())
                        .eTag(file.etag())
                        .cacheControl(CacheControl.noCache())
                        .header("Content-Security-Policy", POLICY)
                        .header("X-Content-Type-Options", "nosniff")
                        .header("Referrer-Policy", "no-referrer")
                        .bodyValue(file.bytes()))
                .switchIfEmpty(ServerResponse.notFound().build());
    }

    private static @Nullable File load(String path) {
        try (InputStream stream = ConsoleFiles.class.getResourceAsStream(path)) {
            if (stream == null) {
                return null;
            }
            byte[] bytes = stream.readAllBytes();
            String type = TYPES.get(path.substring(path.lastIndexOf('.') + 1));
            return new File(
                    bytes,
                    MediaType.valueOf(type + ";charset=utf-8"),
                    HexFormat.of().formatHex(Crypto.digest("SHA-256").digest(bytes), 0, 16));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
