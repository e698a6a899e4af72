package io.shelby4j.gateway.http;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Parses the whole numbers in headers and query parameters. */
public final class Numbers {
    private static final long LEAST_OF_18_DIGITS = 100_000_000_000_000_000L;

    private Numbers() {}

    /** Parses a string of digits and nothing else. A number of more than 18 digits becomes {@link Long#MAX_VALUE}. */
    public static OptionalLong natural(@Nullable String text) {
        if (text == null || text.isEmpty()) {
            return OptionalLong.empty();
        }
        long value = 0;
        for (int i = 0; i < text.length(); i++) {
            int digit = text.charAt(i) - '0';
            if (digit < 0 || digit > 9) {
                return OptionalLong.empty();
            }
            value = value >= LEAST_OF_18_DIGITS ? Long.MAX_VALUE : 10 * value + digit;
        }
        return OptionalLong.of(value);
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
