package io.shelby4j.gateway.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.BlockingHandler;
import io.shelby4j.gateway.http.ContentTypes;
import io.shelby4j.gateway.http.ObjectResponses;
import io.shelby4j.gateway.http.RangeHeader;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.http.UriText;
import io.shelby4j.gateway.objectstore.ReadableObject;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.gateway.objectstore.identity.ConflictException;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.Span;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;

/**
 * Gives access to an object's bytes in two ways. A ticket opens the object on the admin port; the console needs it
 * because a {@code <video>} element cannot send an Authorization header. A share is a presigned URL on the S3 port,
 * which anybody can follow.
 *
 * <p>Any S3 user can choose the bytes that are served here, on the same origin that holds an admin's token. So only
 * media and plain text are given their content type, everything else is an attachment, and every response is sandboxed.
 */
public final class ContentRoutes implements AdminApi.Section {
    private static final String OBJECT = "/buckets/{bucket}/object";
    private static final String SANDBOX = "sandbox; default-src 'none'; img-src 'self'; media-src 'self'";
    private static final Duration TICKET_LIFE = Duration.ofHours(6);
    private static final Duration LONGEST_SHARE = Duration.ofDays(7);

    private final OwnerAccess owners;
    private final S3Endpoint s3;
    private final Tokens tokens;
    private final AccessKeys keys;
    private final SessionRoutes session;
    private final Clock clock;

    record Ticket(String url, Instant expiresAt) {}

    record Wanted(@Nullable Long seconds) {}

    record Share(String url, Instant expiresAt, String accessKeyId) {}

    public ContentRoutes(
            OwnerAccess owners, S3Endpoint s3, Tokens tokens, AccessKeys keys, SessionRoutes session, Clock clock) {
        this.owners = owners;
        this.s3 = s3;
        this.tokens = tokens;
        this.keys = keys;
        this.session = session;
        this.clock = clock;
    }

    @Override
    public void addTo(AdminApi api) {
        api.change(HttpMethod.POST, OBJECT + "/shares", "Share object", this::share);
        api.change(HttpMethod.POST, OBJECT + "/tickets", "Open object", this::ticket);
        api.add(HttpMethod.GET, OBJECT + "/content", this::holderOfTicket, this::stream);
    }

    /**
     * Returns a content type that a browser can safely display: the stored type if it is harmless, or else the one that
     * the key suggests.
     */
    static Optional<String> shownAs(Version object) {
        return ContentTypes.ifHarmless(object.attributes().headers().getOrDefault("content-type", ""))
                .or(() -> ContentTypes.harmless(object.key()));
    }

    private Share share(Request request) {
        long seconds = requireNonNullElse(
                request.as(Wanted.class).seconds(), Duration.ofDays(1).toSeconds());
        request.note("seconds", seconds);
        if (seconds < 1 || seconds > LONGEST_SHARE.toSeconds()) {
            throw new IllegalArgumentException("a link lasts 1 to " + LONGEST_SHARE.toSeconds() + " seconds");
        }
        Bucket bucket = owners.bucket(request);
        Version object = owners.object(request);
        // A link that its signer could not follow is refused now, and not when someone opens it.
        owners.onKey(
                request,
                target -> owners.store().reader().get(target, null, found -> {
                    found.version().attributes().requireKey(null);
                    return found;
                }));
        String accessKey = owners.store().users().find(bucket.owner()).stream()
                .flatMap(owner -> keys.of(owner).stream())
                .map(AccessKeys.Listed::accessKeyId)
                .reduce((_, newer) -> newer)
                .orElseThrow(() -> new ConflictException(
                        "a link is signed with a key of the bucket's owner; give " + bucket.owner() + " one first"));
        request.note("access_key_id", accessKey);
        // A browser would resolve the dot segments and so ask for another key. Escaping the slashes prevents that.
        boolean hasDots = ("/" + object.key() + "/").matches("(?s).*/\\.\\.?/.*");
        String path =
                "/" + bucket.name() + "/" + (hasDots ? UriText.encode(object.key()) : UriText.encodePath(object.key()));
        String url = s3.presign(
                accessKey,
                session.s3Url(request).resolve(path),
                Map.of("response-content-type", typeOf(object)),
                Duration.ofSeconds(seconds));
        return new Share(url, clock.instant().plusSeconds(seconds), accessKey);
    }

    private Ticket ticket(Request request) {
        Bucket bucket = owners.bucket(request);
        String key = owners.object(request).key();
        Instant expiresAt = clock.instant().plus(TICKET_LIFE);
        String claim = request.caller().name() + "~" + expiresAt.getEpochSecond();
        return new Ticket(
                "%s/buckets/%s/object/content?key=%s&ticket=%s"
                        .formatted(
                                AdminApi.ROOT,
                                bucket.name(),
                                UriText.encode(key),
                                UriText.encode(claim + "~" + signature(claim, bucket.name(), key))),
                expiresAt);
    }

    private Tokens.Holder holderOfTicket(ServerRequest http) {
        String[] parts = http.queryParam("ticket").orElse("").split("~", -1);
        String key = http.queryParam("key").orElse("");
        boolean valid = parts.length == 3
                && MessageDigest.isEqual(
                        signature(parts[0] + "~" + parts[1], http.pathVariable("bucket"), key)
                                .getBytes(UTF_8),
                        parts[2].getBytes(UTF_8))
                && clock.instant().getEpochSecond() <= Long.parseLong(parts[1]);
        return (valid ? tokens.adminNamed(parts[0]) : Optional.<Tokens.Holder>empty())
                .orElseThrow(() ->
                        new AdminApiException(HttpStatus.UNAUTHORIZED, "the ticket is missing, wrong or too old"));
    }

    private String signature(String claim, String bucket, String key) {
        return tokens.sign(String.join("/", UriText.encode(claim), UriText.encode(bucket), key));
    }

    /** A {@link BlockingHandler} does the writing, since it waits for a slow browser and ends the read if the browser leaves. */
    private Responses.Whole stream(Request request) {
        BlockingHandler handler = new BlockingHandler(_ -> guarded(read(request)));
        return new Responses.Whole(ServerResponse.ok().build((exchange, _) -> {
            exchange.getResponse().setStatusCode(null); // Otherwise Spring would set the status after it was sent.
            return handler.handle(exchange.getRequest(), exchange.getResponse());
        }));
    }

    private Response read(Request request) {
        try {
            owners.object(request); // Says which object is missing, in the admin API's own words.
            return owners.onKey(
                    request, target -> owners.store().reader().get(target, null, object -> serve(request, object)));
        } catch (RuntimeException failure) {
            AdminApiException refusal = AdminApiException.of(failure);
            return Response.status(refusal.status().value())
                    .body(
                            MediaType.APPLICATION_JSON_VALUE,
                            Responses.JSON.writeValueAsString(Responses.errorBody(refusal)));
        }
    }

    private static Response serve(Request request, ReadableObject object) {
        Version version = object.version();
        version.attributes().requireKey(null);
        ServerRequest.Headers headers = request.http().headers();
        Optional<Span> range = RangeHeader.select(
                headers.firstHeader(HttpHeaders.RANGE), headers.firstHeader(HttpHeaders.IF_RANGE), version);
        Span span = range.orElse(new Span(0, version.body().size()));
        Response response = ObjectResponses.content(version, span, range.isPresent())
                .header(HttpHeaders.CONTENT_TYPE, typeOf(version))
                .header(HttpHeaders.CONTENT_DISPOSITION, shownAs(version).isPresent() ? "inline" : "attachment");
        return span.length() == 0 ? response : response.body(object.read(span, null));
    }

    private static Response guarded(Response response) {
        return response.header("Content-Security-Policy", SANDBOX)
                .header("X-Content-Type-Options", "nosniff")
                .header("Referrer-Policy", "no-referrer")
                .header(HttpHeaders.CACHE_CONTROL, "no-store");
    }

    private static String typeOf(Version object) {
        return shownAs(object).orElse(MediaType.APPLICATION_OCTET_STREAM_VALUE);
    }
}
