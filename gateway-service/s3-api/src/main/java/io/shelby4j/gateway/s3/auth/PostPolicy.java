package io.shelby4j.gateway.s3.auth;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Numbers;
import io.shelby4j.gateway.objectstore.documents.Timestamps;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.s3.wire.S3Error;
import java.time.Instant;
import java.util.Base64;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The signed conditions on an upload form. Every field must be allowed by one, or the uploader could add any. */
public record PostPolicy(long minBytes, long maxBytes) {
    private static final Set<String> UNCONDITIONAL =
            Set.of("awsaccesskeyid", "signature", "x-amz-signature", "policy", "file");

    /** Checks all that can be checked before the file is read, and returns the limits on its size. */
    public static PostPolicy enforce(PostForm form, String bucket, Instant now) {
        PostPolicy limits = new PostPolicy(0, Long.MAX_VALUE);
        String encoded = form.field("policy");
        if (encoded == null) {
            return limits;
        }
        JsonNode policy = parse(encoded);
        Instant expiration = Timestamps.parseIso(policy.path("expiration").stringValue(null))
                .orElseThrow(() -> invalid("The policy needs an expiration in ISO 8601."));
        if (!policy.path("conditions").isArray()) {
            throw invalid("The policy needs a list of conditions.");
        }
        if (now.isAfter(expiration)) {
            throw ObjectError.AccessDenied.because("The form's policy has expired.");
        }
        Set<String> unmentioned = new TreeSet<>(form.names());
        unmentioned.add("bucket");
        for (JsonNode condition : policy.path("conditions")) {
            if (condition.isObject() && condition.size() == 1) {
                condition.forEachEntry((name, value) -> unmentioned.remove(check(form, bucket, "eq", name, value)));
            } else if (!condition.isArray() || condition.size() != 3) {
                throw invalid("A condition is an object with one field, or a list of three values.");
            } else if (text(condition.get(0)).equalsIgnoreCase("content-length-range")) {
                limits = new PostPolicy(
                        Math.max(limits.minBytes, size(condition.get(1))),
                        Math.min(limits.maxBytes, size(condition.get(2))));
            } else {
                unmentioned.remove(check(
                        form,
                        bucket,
                        text(condition.get(0)),
                        text(condition.get(1)).replaceFirst("^\\$", ""),
                        condition.get(2)));
            }
        }
        unmentioned.removeIf(name ->
                UNCONDITIONAL.contains(name) || name.startsWith("x-ignore-") || name.startsWith("x-amz-checksum-"));
        if (!unmentioned.isEmpty()) {
            throw ObjectError.AccessDenied.because(
                    "The form's policy has no condition on: " + String.join(", ", unmentioned));
        }
        return limits;
    }

    /** Returns the name of the field that was checked. */
    private static String check(PostForm form, String bucket, String operator, String field, JsonNode wanted) {
        String name = field.toLowerCase(Locale.ROOT);
        String actual = name.equals("bucket") ? bucket : requireNonNullElse(form.field(name), "");
        boolean holds = switch (operator.toLowerCase(Locale.ROOT)) {
            case "eq" -> actual.equals(text(wanted));
            case "starts-with" ->
                (name.equals("content-type") ? Stream.of(actual.split(",", -1)).map(String::strip) : Stream.of(actual))
                        .allMatch(value -> value.startsWith(text(wanted)));
            default -> throw invalid("The operators are eq, starts-with and content-length-range.");
        };
        if (!holds) {
            throw ObjectError.AccessDenied.because("The form's " + field + " does not meet its policy.");
        }
        return name;
    }

    private static JsonNode parse(String encoded) {
        try {
            // A policy may write a dollar sign as \$, which JSON does not allow.
            return JsonMapper.shared()
                    .reader()
                    .with(JsonReadFeature.ALLOW_BACKSLASH_ESCAPING_ANY_CHARACTER)
                    .readTree(Base64.getMimeDecoder().decode(encoded));
        } catch (JacksonException | IllegalArgumentException _) {
            throw invalid("The policy is not JSON in base64.");
        }
    }

    private static String text(JsonNode value) {
        if (!value.isValueNode()) {
            throw invalid("A condition's values are strings or numbers.");
        }
        return value.asString();
    }

    private static long size(JsonNode value) {
        return Numbers.natural(text(value)).orElseThrow(() -> invalid("content-length-range takes two whole numbers."));
    }

    private static RefusedException invalid(String reason) {
        return S3Error.InvalidPolicyDocument.because(reason);
    }
}
