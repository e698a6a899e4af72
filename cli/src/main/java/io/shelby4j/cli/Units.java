package io.shelby4j.cli;

import io.shelby4j.protocol.Amount;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times, sizes and money as people type them. */
final class Units {
    private static final Pattern TIME = Pattern.compile("(\\d{1,9})\\s*(ms|s|m|h|d)");
    private static final Pattern SIZE = Pattern.compile("(\\d{1,18})\\s*(?:([kmgt])(i?))?b?");
    private static final Pattern DOLLARS = Pattern.compile("\\$?(\\d{1,9}(\\.\\d{1,9})?)");

    private Units() {}

    static Duration duration(String option, String text) {
        Matcher parts = match(TIME, text, option + " takes a time such as 60s, 5m, 12h or 30d");
        ChronoUnit unit = switch (parts.group(2)) {
            case "ms" -> ChronoUnit.MILLIS;
            case "s" -> ChronoUnit.SECONDS;
            case "m" -> ChronoUnit.MINUTES;
            case "h" -> ChronoUnit.HOURS;
            default -> ChronoUnit.DAYS;
        };
        return Duration.of(Long.parseLong(parts.group(1)), unit);
    }

    static long bytes(String option, String text) {
        Matcher parts = match(SIZE, text, option + " takes a size such as 0, 256MiB or 2GB");
        int power = parts.group(2) == null ? 0 : "kmgt".indexOf(parts.group(2)) + 1;
        try {
            return Math.multiplyExact(
                    Long.parseLong(parts.group(1)), Math.powExact("i".equals(parts.group(3)) ? 1024L : 1000L, power));
        } catch (ArithmeticException _) {
            throw new IllegalArgumentException(option + " is too large: " + text);
        }
    }

    static String size(long bytes) {
        int power = Math.min(4, (63 - Long.numberOfLeadingZeros(Math.max(1, bytes))) / 10);
        return power == 0
                ? bytes + " B"
                : String.format(Locale.ROOT, "%.1f %ciB", bytes / Math.pow(1024, power), "KMGT".charAt(power - 1));
    }

    static String time(Instant time) {
        return time.truncatedTo(ChronoUnit.SECONDS).toString();
    }

    static Amount dollars(String option, String text) {
        Matcher parts = match(DOLLARS, text, option + " takes dollars such as 100 or 0.022");
        return new Amount(new BigDecimal(parts.group(1)).movePointRight(9).longValueExact());
    }

    static void within(String option, double value, double least, double most) {
        if (!(value >= least && value <= most)) {
            throw new IllegalArgumentException(
                    option + " must be from " + plain(least) + " to " + plain(most) + ", not " + plain(value));
        }
    }

    private static String plain(double number) {
        return Double.isFinite(number)
                ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                : Double.toString(number);
    }

    private static Matcher match(Pattern pattern, String text, String expected) {
        Matcher parts = pattern.matcher(text.strip().toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            throw new IllegalArgumentException(expected + ", not '" + text + "'");
        }
        return parts;
    }
}
