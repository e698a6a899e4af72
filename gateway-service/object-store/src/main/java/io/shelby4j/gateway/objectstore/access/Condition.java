package io.shelby4j.gateway.objectstore.access;

import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.shelby4j.gateway.objectstore.documents.Timestamps;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** One test in a statement's Condition: an operator, a key, and values of which any may match. */
record Condition(String quantifier, String operator, boolean ifExists, String key, List<String> values) {
    private static final Pattern OPERATOR = Pattern.compile("(ForAllValues:|ForAnyValue:|)(\\w+?)(IfExists)?");
    private static final Pattern ORDERING =
            Pattern.compile("(Numeric|Date)(Equals|LessThan|LessThanEquals|GreaterThan|GreaterThanEquals)");
    private static final Set<String> KEYS_OF_IDENTITY =
            Set.of("aws:sourceip", "aws:userid", "aws:username", "aws:principalarn", "aws:principalaccount");

    static List<Condition> parseAll(JsonNode block) {
        if (!block.isObject() || !block.values().stream().allMatch(JsonNode::isObject)) {
            throw Policy.malformed("Condition maps each operator to keys and their values.");
        }
        List<Condition> conditions = new ArrayList<>();
        block.forEachEntry(
                (operator, keys) -> keys.forEachEntry((key, values) -> conditions.add(parse(operator, key, values))));
        return conditions;
    }

    private static Condition parse(String operator, String key, JsonNode values) {
        Matcher parts = OPERATOR.matcher(operator);
        if (!parts.matches() || !ConditionContext.knows(key)) {
            throw Policy.malformed("The condition " + operator + " on " + key + " is not supported.");
        }
        Condition condition =
                new Condition(parts.group(1), parts.group(2), parts.group(3) != null, key, Policy.strings(values, key));
        try {
            condition.values.forEach(condition::matcher);
        } catch (IllegalArgumentException | IllegalStateException _) {
            throw Policy.malformed("A value of " + key + " does not suit " + operator + ".");
        }
        return condition;
    }

    boolean holds(AccessRequest request) {
        List<String> actual = request.context().valuesOf(key, request.object());
        if (operator.equals("Null")) {
            return values.stream().anyMatch(value -> Boolean.parseBoolean(value) == actual.isEmpty());
        }
        if (actual.isEmpty()) {
            return ifExists || quantifier.equals("ForAllValues:") || (quantifier.isEmpty() && isNegated());
        }
        Predicate<String> satisfies =
                fact -> values.stream().anyMatch(value -> matches(Wildcards.withUser(value, request.user()), fact))
                        != isNegated();
        boolean all = quantifier.equals("ForAllValues:") || (quantifier.isEmpty() && isNegated());
        return all ? actual.stream().allMatch(satisfies) : actual.stream().anyMatch(satisfies);
    }

    /** Whether it limits a statement to fixed users or addresses, so that the statement is not public. */
    boolean narrowsWho() {
        return KEYS_OF_IDENTITY.contains(key.toLowerCase(Locale.ROOT))
                && !isNegated()
                && !ifExists
                && !operator.equals("Null")
                && !quantifier.equals("ForAllValues:")
                && values.stream().noneMatch(value -> value.matches(".*([*?$].*|/[0-7])"));
    }

    private boolean isNegated() {
        return operator.contains("Not");
    }

    private boolean matches(String value, String fact) {
        try {
            return matcher(value).test(fact);
        } catch (IllegalArgumentException _) {
            return false; // The request's value is not a number, a date or an address.
        }
    }

    /** Returns the operator's test, ignoring any "Not" in its name. */
    private Predicate<String> matcher(String value) {
        String positive = operator.replace("Not", "");
        Matcher ordering = ORDERING.matcher(positive);
        if (ordering.matches()) {
            Function<String, BigDecimal> number =
                    ordering.group(1).equals("Date") ? Condition::seconds : BigDecimal::new;
            BigDecimal bound = number.apply(value);
            return fact -> comparison(ordering.group(2)).test(number.apply(fact).compareTo(bound));
        }
        return switch (positive) {
            case "StringEquals" -> value::equals;
            case "StringEqualsIgnoreCase", "Bool", "Null" -> value::equalsIgnoreCase;
            case "StringLike", "ArnLike", "ArnEquals" -> fact -> Wildcards.match(value, fact);
            case "IpAddress" -> subnet(value);
            default -> throw Policy.malformed("The operator " + operator + " is not supported.");
        };
    }

    private static IntPredicate comparison(String name) {
        return sign -> sign == 0 ? name.endsWith("Equals") : name.startsWith(sign < 0 ? "LessThan" : "GreaterThan");
    }

    private static BigDecimal seconds(String time) {
        return Timestamps.parseIso(time.contains("T") ? time : time + "T00:00:00Z")
                .map(instant -> BigDecimal.valueOf(instant.getEpochSecond()))
                .orElseGet(() -> new BigDecimal(time));
    }

    private static Predicate<String> subnet(String cidr) {
        String[] parts = cidr.split("/", 2);
        InetAddress network = InetAddress.ofLiteral(parts[0]);
        int bits = parts.length > 1 ? Integer.parseInt(parts[1]) : network.getAddress().length * Byte.SIZE;
        IpSubnetFilterRule rule = new IpSubnetFilterRule(network, bits, IpFilterRuleType.ACCEPT);
        return fact -> rule.matches(new InetSocketAddress(InetAddress.ofLiteral(fact), 0));
    }
}
