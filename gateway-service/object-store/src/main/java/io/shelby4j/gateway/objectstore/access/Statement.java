package io.shelby4j.gateway.objectstore.access;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** One statement of a policy. Its principals are user ids, or {@code *} for everyone. */
record Statement(boolean allow, Clause principals, Clause actions, Clause resources, List<Condition> conditions) {
    private static final Pattern PRINCIPAL_ARN =
            Pattern.compile("arn:aws:iam::([^:*]+):root|arn:aws:iam::[^:]*:user/([^*]+)");

    /** An element such as Action, or its negated form such as NotAction. */
    record Clause(boolean negated, List<String> patterns) {
        static Clause parse(JsonNode statement, String name, Function<JsonNode, List<String>> read) {
            boolean negated = statement.has("Not" + name);
            if (negated == statement.has(name)) {
                throw Policy.malformed("A statement needs either " + name + " or Not" + name + ".");
            }
            return new Clause(negated, read.apply(statement.get(negated ? "Not" + name : name)));
        }

        boolean matches(Predicate<String> test) {
            return patterns.stream().anyMatch(test) != negated;
        }
    }

    static Statement parse(JsonNode json) {
        Policy.requireOnly(
                json,
                "Sid",
                "Effect",
                "Principal",
                "NotPrincipal",
                "Action",
                "NotAction",
                "Resource",
                "NotResource",
                "Condition");
        String effect = json.path("Effect").stringValue("");
        if (!effect.equals("Allow") && !effect.equals("Deny")) {
            throw Policy.malformed("Effect must be Allow or Deny.");
        }
        if (effect.equals("Allow") && json.has("NotPrincipal")) {
            throw Policy.malformed("NotPrincipal can only be used with Deny.");
        }
        return new Statement(
                effect.equals("Allow"),
                Clause.parse(json, "Principal", Statement::principals),
                Clause.parse(json, "Action", Statement::actions),
                Clause.parse(json, "Resource", node -> Policy.strings(node, "Resource")),
                json.has("Condition") ? Condition.parseAll(json.get("Condition")) : List.of());
    }

    boolean names(Action action) {
        return actions.matches(
                pattern -> Wildcards.match(pattern, "s3:" + action.name().toLowerCase(Locale.ROOT)));
    }

    boolean covers(AccessRequest request) {
        return principals.matches(principal -> principal.equals("*") || principal.equals(request.user()))
                && names(request.action())
                && resources.matches(
                        pattern -> Wildcards.match(Wildcards.withUser(pattern, request.user()), request.resource()))
                && conditions.stream().allMatch(condition -> condition.holds(request));
    }

    boolean isPublic() {
        return allow
                && principals.patterns().contains("*")
                && conditions.stream().noneMatch(Condition::narrowsWho);
    }

    private static List<String> principals(JsonNode json) {
        if (json.stringValue("").equals("*")) {
            return List.of("*");
        }
        Policy.requireOnly(json, "AWS", "CanonicalUser");
        if (json.isEmpty()) {
            throw Policy.malformed("Principal is empty.");
        }
        return json.values().stream()
                .flatMap(names -> Policy.strings(names, "Principal").stream())
                .map(Statement::userId)
                .toList();
    }

    private static String userId(String principal) {
        Matcher arn = PRINCIPAL_ARN.matcher(principal);
        if (arn.matches()) {
            return requireNonNullElse(arn.group(1), arn.group(2));
        }
        if (principal.contains(":") || (principal.contains("*") && !principal.equals("*"))) {
            throw Policy.malformed("A principal is *, a user's id, or arn:aws:iam::ID:root; not " + principal + ".");
        }
        return principal;
    }

    private static List<String> actions(JsonNode json) {
        List<String> actions = Policy.strings(json, "Action").stream()
                .map(action -> action.toLowerCase(Locale.ROOT))
                .toList();
        if (!actions.stream().allMatch(action -> action.equals("*") || action.matches("s3:[a-z*?]+"))) {
            throw Policy.malformed("An action looks like s3:GetObject.");
        }
        return actions;
    }
}
