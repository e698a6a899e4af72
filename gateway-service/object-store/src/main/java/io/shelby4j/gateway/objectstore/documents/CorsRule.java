package io.shelby4j.gateway.objectstore.documents;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One of a bucket's CORS rules, which say from which web origins a browser may call the bucket. */
public record CorsRule(
        List<String> origins,
        List<String> methods,
        List<String> headers,
        List<String> exposed,
        @Nullable Long maxAgeSeconds) {
    private static final int MAX_RULES = 100;

    /** The values are sent back in headers, where a control character could start another header. */
    private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x08\\x0a-\\x1f\\x7f]");

    /** Checks a client's document, and returns it as it is to be stored. */
    public static Xml accept(Xml document) {
        List<CorsRule> rules = parseAll(document);
        if (rules.isEmpty()
                || rules.size() > MAX_RULES
                || rules.stream()
                        .anyMatch(rule ->
                                rule.origins().isEmpty() || rule.methods().isEmpty())) {
            throw ObjectError.MalformedXML.because(
                    "There are 1 to " + MAX_RULES + " rules, each with an origin and a method.");
        }
        for (CorsRule rule : rules) {
            if (!List.of("GET", "HEAD", "PUT", "POST", "DELETE").containsAll(rule.methods())) {
                throw ObjectError.InvalidRequest.because("The methods are GET, HEAD, PUT, POST and DELETE.");
            }
            if (Stream.concat(rule.origins().stream(), rule.headers().stream())
                    .anyMatch(pattern -> pattern.indexOf('*') != pattern.lastIndexOf('*'))) {
                throw ObjectError.InvalidRequest.because("An origin or a header can have one wildcard at most.");
            }
        }
        return document;
    }

    public static List<CorsRule> parseAll(Xml document) {
        return document.allowing("CORSRule").children().stream()
                .map(CorsRule::parse)
                .toList();
    }

    private static CorsRule parse(Xml rule) {
        rule.allowing("ID", "AllowedOrigin", "AllowedMethod", "AllowedHeader", "ExposeHeader", "MaxAgeSeconds");
        return new CorsRule(
                values(rule, "AllowedOrigin"),
                values(rule, "AllowedMethod"),
                values(rule, "AllowedHeader"),
                values(rule, "ExposeHeader"),
                rule.find("MaxAgeSeconds").map(Xml::asNumber).orElse(null));
    }

    /** Returns each value with one character for each byte, which is how a request's headers are compared with it. */
    private static List<String> values(Xml rule, String name) {
        List<String> texts = rule.all(name).stream().map(Xml::text).toList();
        if (texts.stream().anyMatch(CONTROL.asPredicate())) {
            throw ObjectError.InvalidArgument.because("The name or value of " + name + " cannot stand in a header.");
        }
        return texts.stream()
                .map(text -> new String(text.strip().getBytes(UTF_8), ISO_8859_1))
                .toList();
    }
}
