package io.shelby4j.gateway.objectstore.access;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;

/** Patterns in which {@code *} is any text and {@code ?} is any character. */
public final class Wildcards {
    private Wildcards() {}

    /** Backtracks only to the latest star, so the time is at most the pattern's length times the text's. */
    public static boolean match(String pattern, String text) {
        int p = 0;
        int t = 0;
        int star = -1;
        int resume = 0;
        while (t < text.length()) {
            if (p < pattern.length() && pattern.charAt(p) == '*') {
                star = p++;
                resume = t;
            } else if (p < pattern.length() && (pattern.charAt(p) == '?' || pattern.charAt(p) == text.charAt(t))) {
                p++;
                t++;
            } else if (star >= 0) {
                p = star + 1;
                t = ++resume;
            } else {
                return false;
            }
        }
        return pattern.substring(p).chars().allMatch(c -> c == '*');
    }

    /**
     * Substitutes the policy variables that name the user. For an anonymous caller, they get a value that no key can
     * contain.
     */
    static String withUser(String pattern, @Nullable String user) {
        String name = requireNonNullElse(user, "\uD800");
        return pattern.replace("${aws:username}", name).replace("${aws:userid}", name);
    }
}
