package io.shelby4j.gateway.http;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses the whole numbers in headers and query parameters. */
public final class Numbers {
    private static final Pattern DIGITS = Pattern.compile("[0-9]+");
    private static final int MAX_DIGITS = 18;

    private Numbers() {}

    /**
     * Parses a string of digits and nothing else. A number that is too large for a long becomes {@link Long#MAX_VALUE}.
     */
    public static OptionalLong natural(@Nullable String text) {
        if (text == null || !DIGITS.matcher(text).matches()) {
            return OptionalLong.empty();
        }
        String digits = text.replaceFirst("^0+(?=.)", "");
        return OptionalLong.of(digits.length() > MAX_DIGITS ? Long.MAX_VALUE : Long.parseLong(digits));
    }

    public static long natural(String name, @Nullable String text) {
        return natural(text)
                .orElseThrow(() -> ObjectError.InvalidArgument.because(name + " must be a whole number, 0 or more."));
    }

    /** A count capped at {@code most}, which is also its default. */
    public static int limit(String name, @Nullable String text, int most) {
        return text == null || text.isEmpty() ? most : (int) Math.min(most, natural(name, text));
    }
}
