package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.objectstore.access.Wildcards;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A bucket's CORS rules, and the headers that they put on responses. */
final class Cors {
    private static final int MAX_RULES = 100;
    private static final String VARY = "Origin, Access-Control-Request-Headers, Access-Control-Request-Method";

    private record Rule(
            List<String> origins,
            List<String> methods,
            List<String> headers,
            List<String> exposed,
            @Nullable Long maxAgeSeconds) {
        static Rule parse(Xml rule) {
            rule.allowing("ID", "AllowedOrigin", "AllowedMethod", "AllowedHeader", "ExposeHeader", "MaxAgeSeconds");
            Function<String, List<String>> texts = name -> rule.all(name).stream()
                    .map(each -> Fields.wireValue(name, each.text()))
                    .toList();
            return new Rule(
                    texts.apply("AllowedOrigin"),
                    texts.apply("AllowedMethod"),
                    texts.apply("AllowedHeader"),
                    texts.apply("ExposeHeader"),
                    rule.find("MaxAgeSeconds").map(Xml::asNumber).orElse(null));
        }

        boolean allows(String origin, String method, List<String> asked) {
            return methods.contains(method)
                    && origins.stream().anyMatch(pattern -> Wildcards.match(pattern, origin))
                    && asked.stream()
                            .allMatch(name -> headers.stream()
                                    .anyMatch(pattern -> Wildcards.match(pattern.toLowerCase(Locale.ROOT), name)));
        }

        S3Response grant(String origin, S3Response response) {
            boolean anyOrigin = origins.contains("*");
            return response.header("Access-Control-Allow-Origin", anyOrigin ? "*" : origin)
                    .header("Access-Control-Allow-Credentials", anyOrigin ? null : "true")
                    .header("Access-Control-Allow-Methods", String.join(", ", methods))
                    .header("Access-Control-Expose-Headers", exposed.isEmpty() ? null : String.join(", ", exposed))
                    .header("Access-Control-Max-Age", maxAgeSeconds);
        }
    }

    private Cors() {}

    static Xml accept(Xml document) {
        List<Rule> rules = rules(document);
        if (rules.isEmpty()
                || rules.size() > MAX_RULES
                || rules.stream()
                        .anyMatch(rule ->
                                rule.origins().isEmpty() || rule.methods().isEmpty())) {
            throw S3Error.MalformedXML.because(
                    "There are 1 to " + MAX_RULES + " rules, each with an origin and a method.");
        }
        for (Rule rule : rules) {
            if (!List.of("GET", "HEAD", "PUT", "POST", "DELETE").containsAll(rule.methods())) {
                throw S3Error.InvalidRequest.because("The methods are GET, HEAD, PUT, POST and DELETE.");
            }
            if (Stream.concat(rule.origins().stream(), rule.headers().stream())
                    .anyMatch(pattern -> pattern.indexOf('*') != pattern.lastIndexOf('*'))) {
                throw S3Error.InvalidRequest.because("An origin or a header can have one wildcard at most.");
            }
        }
        return document;
    }

    static S3Response preflight(S3Request request, Bucket bucket) {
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
        return find(bucket, origin, method, asked)
                .orElseThrow(S3Error.AccessForbidden::exception)
                .grant(origin, S3Response.ok())
                .header("Access-Control-Allow-Headers", asked.isEmpty() ? null : String.join(", ", asked))
                .header("Vary", VARY);
    }

    static S3Response decorate(S3Request request, Bucket bucket, S3Response response) {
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
                        .map(rule -> rule.grant(origin, response))
                        .orElse(response);
    }

    private static Optional<Rule> find(Bucket bucket, String origin, String method, List<String> headers) {
        return bucket.config().xml(BucketConfig.Document.CORS).map(Cors::rules).orElse(List.of()).stream()
                .filter(rule -> rule.allows(origin, method, headers))
                .findFirst();
    }

    private static List<Rule> rules(Xml document) {
        return document.allowing("CORSRule").children().stream()
                .map(Rule::parse)
                .toList();
    }
}
