package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.access.Wildcards;
import io.shelby4j.gateway.objectstore.documents.CorsRule;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Answers preflight requests, and adds to other responses the headers that a bucket's CORS rules call for. */
final class Cors {

    private static final String VARY = "Origin, Access-Control-Request-Headers, Access-Control-Request-Method";

    private Cors() {}

    static Response preflight(S3Request request, Bucket bucket) {
        String origin = request.header("origin");
        String method = request.header("access-control-request-method");
        if (origin == null || method == null) {
            throw S3Error.BadRequest.because("A preflight needs Origin and Access-Control-Request-Method.");
        }
        List<String> asked = Stream.of(requireNonNullElse(request.header("access-control-request-headers"), "")
                        .split(","))
                .map(name -> name.strip().toLowerCase(Locale.ROOT))
                .filter(name -> !name.isEmpty())
                .toList();
        CorsRule rule = find(bucket, origin, method, asked).orElseThrow(S3Error.AccessForbidden::exception);
        return grant(rule, origin, Response.ok())
                .header("Access-Control-Allow-Headers", asked.isEmpty() ? null : String.join(", ", asked))
                .header("Vary", VARY);
    }

    static Response decorate(S3Request request, Bucket bucket, Response response) {
        String origin = request.header("origin");
        if (bucket.config().text(BucketConfig.Document.CORS).isEmpty()
                || request.method().equals("OPTIONS")) {
            return response;
        }
        response.header("Vary", VARY);
        String method = requireNonNullElse(request.header("access-control-request-method"), request.method());
        return origin == null
                ? response
                : find(bucket, origin, method, List.of())
                        .map(rule -> grant(rule, origin, response))
                        .orElse(response);
    }

    private static Optional<CorsRule> find(Bucket bucket, String origin, String method, List<String> headers) {
        return bucket.config().xml(BucketConfig.Document.CORS).map(CorsRule::parseAll).orElse(List.of()).stream()
                .filter(rule -> allows(rule, origin, method, headers))
                .findFirst();
    }

    private static boolean allows(CorsRule rule, String origin, String method, List<String> headers) {
        return rule.methods().contains(method)
                && rule.origins().stream().anyMatch(pattern -> Wildcards.match(pattern, origin))
                && headers.stream()
                        .allMatch(name -> rule.headers().stream()
                                .anyMatch(pattern -> Wildcards.match(pattern.toLowerCase(Locale.ROOT), name)));
    }

    private static Response grant(CorsRule rule, String origin, Response response) {
        boolean anyOrigin = rule.origins().contains("*");
        return response.header("Access-Control-Allow-Origin", anyOrigin ? "*" : origin)
                .header("Access-Control-Allow-Credentials", anyOrigin ? null : "true")
                .header("Access-Control-Allow-Methods", String.join(", ", rule.methods()))
                .header(
                        "Access-Control-Expose-Headers",
                        rule.exposed().isEmpty() ? null : String.join(", ", rule.exposed()))
                .header("Access-Control-Max-Age", rule.maxAgeSeconds());
    }
}
