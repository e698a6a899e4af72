package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.http.Exchange;
import io.shelby4j.gateway.http.Failures;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.HttpDates;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.Target;
import io.shelby4j.gateway.objectstore.access.Caller;
import io.shelby4j.gateway.objectstore.access.ConditionContext;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.s3.auth.Signer;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Authenticates a request, routes it to its operation, and turns every failure into an S3 error. */
public final class S3Api {
    private final Backend backend;
    private final List<String> domains;
    private final Clock clock;
    private final Routes routes;
    private final BucketOperations buckets;

    /** @param domains the name of a host under one of these is taken as the name of a bucket */
    public S3Api(Backend backend, List<String> domains, Clock clock) {
        this.domains =
                domains.stream().map(domain -> domain.toLowerCase(Locale.ROOT)).toList();
        this.backend = backend;

        this.clock = clock;
        this.routes = new Routes(backend);
        this.buckets = new BucketOperations(backend);
    }

    /** Each operation on a bucket or key, as {@code METHOD /bucket[/key][?selector]}. */
    public List<String> operations() {
        return routes.all().stream()
                .map(route -> route.method()
                        + (route.scope() == Route.Scope.KEY ? " /bucket/key" : " /bucket")
                        + (route.selector().isEmpty() ? "" : "?" + route.selector()))
                .toList();
    }

    Response answer(Exchange exchange) {
        String resource = "";
        Response response;
        try {
            S3Request request = new S3Request(exchange.request(), exchange.body(), domains);
            resource = request.rawPath();
            response = backend.heap().admit(() -> answerAdmitted(request, exchange.id()));
        } catch (RefusedException | NetworkException e) {
            response = XmlResponses.error(Failures.explain(e), exchange.id(), resource);
        }
        return response.header("x-amz-request-id", exchange.id()).header("Date", HttpDates.format(clock.instant()));
    }

    private Response answerAdmitted(S3Request request, String requestId) {
        Optional<Bucket> bucket = Optional.empty();
        Response response;
        try {
            bucket = backend.store().buckets().find(request.bucket());
            if (request.method().equals("OPTIONS")) {
                return Cors.preflight(request, bucket.orElseThrow(ObjectError.NoSuchBucket::exception));
            }
            response = dispatch(request, bucket, backend.signatures().signerOf(request));
        } catch (RuntimeException e) {
            response = XmlResponses.error(Failures.explain(e), requestId, request.rawPath());
        }
        return bucket.isPresent() ? Cors.decorate(request, bucket.get(), response) : response;
    }

    private Response dispatch(S3Request request, Optional<Bucket> found, Signer signer) {
        refuseUnsupportedHeaders(request.headers());
        if (!request.method().equals("GET") && !request.method().equals("HEAD")) {
            backend.store().requireWritable();
        }
        String selector = routes.selectorOf(request);
        String key = request.key();
        Caller caller = S3Facts.caller(request, request.headers(), signer, clock.instant());
        if (request.bucket().isEmpty()) {
            if (!request.method().equals("GET") || !selector.isEmpty() || !key.isEmpty()) {
                throw ObjectError.MethodNotAllowed.exception();
            }
            return buckets.list(request, caller);
        }
        if (request.method().equals("PUT") && key.isEmpty() && selector.isEmpty()) {
            return buckets.create(request, signer, caller);
        }
        Route route = routes.find(request.method(), key.isEmpty() ? Route.Scope.BUCKET : Route.Scope.KEY, selector);
        Bucket bucket = found.orElseThrow(ObjectError.NoSuchBucket::exception);
        if (!requireNonNullElse(request.header("x-amz-expected-bucket-owner"), bucket.owner())
                .equals(bucket.owner())) {
            throw ObjectError.AccessDenied.exception();
        }
        Map<String, String> tags = ObjectHeaders.tags(request.header("x-amz-tagging"));
        Target target = new Target(bucket, key, new ConditionContext(caller, tags, request.query("prefix"), null));
        if (route.action() != null) {
            target.require(route.action());
        }
        return route.operation().apply(new S3Call(request, request.headers(), signer, target));
    }

    /** Each of these headers gives a PUT another meaning, so ignoring one would overwrite an object by mistake. */
    private static void refuseUnsupportedHeaders(Fields headers) {
        for (String header : List.of("x-amz-write-offset-bytes", "x-amz-rename-source")) {
            if (headers.has(header)) {
                throw ObjectError.NotImplemented.because("The header " + header + " is not supported.");
            }
        }
        if (!requireNonNullElse(headers.get("transfer-encoding"), "chunked").equalsIgnoreCase("chunked")) {
            throw ObjectError.NotImplemented.because("The only transfer encoding is chunked.");
        }
        if (headers.has("x-amz-security-token")) {
            throw S3Error.InvalidToken.exception();
        }
    }
}
