package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A bucket policy. Parsing refuses anything that could not be enforced as it is written. */
public final class Policy {
    public static final int MAX_BYTES = 20 << 10;
    static final String ARN_PREFIX = "arn:aws:s3:::";
    static final Policy EMPTY = new Policy(List.of());

    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();

    private final List<Statement> statements;

    private Policy(List<Statement> statements) {
        this.statements = statements;
    }

    public static Policy parse(String text) {
        JsonNode policy;
        try {
            policy = JSON.readTree(text);
        } catch (JacksonException e) {
            throw malformed("The policy is not JSON: " + e.getOriginalMessage());
        }
        requireOnly(policy, "Version", "Id", "Statement");
        if (Wildcards.withUser(policy.toString(), null).contains("${")) {
            throw malformed("The only policy variables are ${aws:username} and ${aws:userid}.");
        }
        if (policy.has("Version")
                && !Set.of("2012-10-17", "2008-10-17")
                        .contains(policy.get("Version").stringValue(""))) {
            throw malformed("Version must be 2012-10-17.");
        }
        return new Policy(oneOrMany(policy.path("Statement"), "Statement").stream()
                .map(Statement::parse)
                .toList());
    }

    /** Refuses a resource outside the bucket, which is most likely a mistake and would never match. */
    public void requireAbout(String bucket) {
        for (Statement statement : statements) {
            for (String resource : statement.resources().patterns()) {
                String named = resource.replaceFirst("^" + ARN_PREFIX, "").split("/", 2)[0];
                if (!resource.equals("*") && !(resource.startsWith(ARN_PREFIX) && Wildcards.match(named, bucket))) {
                    throw malformed("The resource " + resource + " is not in this bucket.");
                }
            }
        }
    }

    public boolean isPublic() {
        return statements.stream().anyMatch(Statement::isPublic);
    }

    /** Whether any statement allows one of these actions, for any principal and on any key. */
    public boolean mayAllow(Action... actions) {
        return statements.stream()
                .anyMatch(statement -> statement.allow() && Stream.of(actions).anyMatch(statement::names));
    }

    boolean allows(AccessRequest request) {
        return statements.stream().anyMatch(statement -> statement.allow() && statement.covers(request));
    }

    boolean denies(AccessRequest request) {
        return statements.stream().anyMatch(statement -> !statement.allow() && statement.covers(request));
    }

    static List<String> strings(JsonNode node, String name) {
        return oneOrMany(node, name).stream()
                .map(value -> {
                    if (!value.isValueNode() || value.isNull()) {
                        throw malformed(name + " takes a string or a list of strings.");
                    }
                    return value.asString();
                })
                .toList();
    }

    static void requireOnly(JsonNode object, String... names) {
        if (!object.isObject() || !List.of(names).containsAll(object.propertyNames())) {
            throw malformed("Expected an object with no fields but " + String.join(", ", names) + ".");
        }
    }

    static RefusedException malformed(String reason) {
        return ObjectError.MalformedPolicy.because(reason);
    }

    private static List<JsonNode> oneOrMany(JsonNode node, String name) {
        if (node.isMissingNode() || (node.isArray() && node.isEmpty())) {
            throw malformed(name + " is missing or empty.");
        }
        return node.isArray() ? List.copyOf(node.values()) : List.of(node);
    }
}
