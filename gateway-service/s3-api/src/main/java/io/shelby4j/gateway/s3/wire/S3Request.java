package io.shelby4j.gateway.s3.wire;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.ConnectionFacts;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.Numbers;
import io.shelby4j.gateway.http.RequestBody;
import io.shelby4j.gateway.http.UriText;
import io.shelby4j.gateway.objectstore.access.RequestFacts;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import reactor.netty.http.server.HttpServerRequest;

/** A request as it was sent. Its path is decoded exactly once and never normalised. */
public final class S3Request {

    private static final Pattern ORIGIN = Pattern.compile("^https?://[^/?]*");
    private static final Pattern PORT = Pattern.compile(":\\d*$");

    private final ServerHttpRequest http;
    private final String method;
    private final Supplier<InputStream> body;
    private final String rawPath;
    private final List<Map.Entry<String, String>> query;
    private final @Nullable String hostBucket;
    private final Fields headers;

    /** @param domains in lower case; the name of a host under one of these is the name of a bucket */
    public S3Request(ServerHttpRequest http, RequestBody body, List<String> domains) {
        this.http = http;
        this.method = http.getMethod().name();
        this.body = body::stream;
        HttpServerRequest raw = ServerHttpRequestDecorator.getNativeRequest(http);
        String[] target = ORIGIN.matcher(raw.uri()).replaceFirst("").split("\\?", 2);
        this.rawPath = target[0].isEmpty() ? "/" : target[0];
        this.query = UriText.parseQuery(target.length > 1 ? target[1] : "");
        this.headers = new Fields();
        raw.requestHeaders().forEach(header -> headers.add(header.getKey(), header.getValue()));
        headers.requireWithinLimit();
        this.hostBucket = bucketIn(requireNonNullElse(headers.get("host"), ""), domains);
    }

    /** Makes a request from its parts. The target is a path, a question mark and a query. */
    public S3Request(ServerHttpRequest http, String method, String target, Fields headers, Supplier<InputStream> body) {
        this.http = http;
        this.method = method;
        this.body = body;
        this.rawPath = target.substring(0, target.indexOf('?'));
        this.query = UriText.parseQuery(target.substring(target.indexOf('?') + 1));
        this.headers = headers;
        this.hostBucket = null;
    }

    private static @Nullable String bucketIn(String hostAndPort, List<String> domains) {
        String host = PORT.matcher(hostAndPort).replaceFirst("").toLowerCase(Locale.ROOT);
        return domains.contains(host)
                ? null
                : domains.stream()
                        .filter(domain -> host.endsWith("." + domain))
                        .max(Comparator.comparingInt(String::length))
                        .map(domain -> host.substring(0, host.length() - domain.length() - 1))
                        .orElse(null);
    }

    public String method() {
        return method;
    }

    public String rawPath() {
        return rawPath;
    }

    /** The bucket, if the host's name gives it. */
    public @Nullable String hostBucket() {
        return hostBucket;
    }

    /** Empty for a request to the service itself. */
    public String bucket() {
        return hostBucket != null
                ? hostBucket
                : UriText.decode(rawPath.substring(1).split("/", 2)[0]);
    }

    /** Empty for a request to a bucket. */
    public String key() {
        int slash = hostBucket != null ? 0 : rawPath.indexOf('/', 1);
        return slash < 0 ? "" : UriText.decode(rawPath.substring(slash + 1));
    }

    /** The decoded parameters in the order that they were sent. A name without a value has an empty one. */
    public List<Map.Entry<String, String>> query() {
        return query;
    }

    public @Nullable String query(String name) {
        for (Map.Entry<String, String> parameter : query) {
            if (parameter.getKey().equals(name)) {
                return parameter.getValue();
            }
        }
        return null;
    }

    public String query(String name, String otherwise) {
        return requireNonNullElse(query(name), otherwise);
    }

    /** A parameter that counts something, capped at {@code most}, which is also its default. */
    public int limit(String name, int most) {
        return Numbers.limit(name, query(name), most);
    }

    public Fields headers() {
        return headers;
    }

    public @Nullable String header(String name) {
        return headers.get(name);
    }

    public InputStream body() {
        return body.get();
    }

    /** The URL that the client would use for a key of this request's bucket. */
    public String urlOf(String key) {
        String origin = http.getURI().getScheme() + "://" + header("host");
        return origin + (hostBucket == null ? "/" + bucket() : "") + "/" + UriText.encodePath(key);
    }

    public RequestFacts connection() {
        return new ConnectionFacts(http);
    }
}
