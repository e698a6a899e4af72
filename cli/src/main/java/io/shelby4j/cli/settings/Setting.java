package io.shelby4j.cli.settings;

import io.shelby4j.protocol.Address;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.convert.ApplicationConversionService;
import org.springframework.core.convert.ConversionException;
import org.springframework.util.unit.DataSize;

/**
 * One setting that some service reads.
 *
 * @param name with {@code [i]} where an index goes
 * @param type the type of the value, or of each element of a list; never a primitive
 */
public record Setting(String name, Class<?> type, @Nullable String defaultValue) {
    static final String INDEX = "[i]";
    private static final int MAX_PORT = 65_535;

    private static final Map<Class<?>, String> EXPECTED = Map.of(
            Integer.class, "a whole number",
            Long.class, "a whole number",
            Double.class, "a number such as 0.25",
            BigDecimal.class, "a number such as 0.25",
            Boolean.class, "true or false",
            Duration.class, "a time with its unit, such as 500ms, 10s, 5m, 12h or 30d",
            DataSize.class, "a size such as 512MiB or 4TiB",
            URI.class, "a URL such as https://host:8080",
            InetAddress.class, "an address of this machine, such as 127.0.0.1 or 0.0.0.0",
            Address.class, "an account's address of up to 64 hex digits");

    /**
     * Validates a value, and returns it in the form that Spring reads. Secrets are plain text settings, which are
     * always valid, so no error quotes one.
     */
    String check(String value) {
        if (type == String.class || type == Path.class || value.isEmpty()) {
            return value;
        }
        String tidy = tidy(value.strip());
        if (!suits(tidy)) {
            String expected = type.isEnum()
                    ? "one of " + List.of(type.getEnumConstants()).toString().toLowerCase(Locale.ROOT)
                    : isPort() ? "a port from 0 to " + MAX_PORT : EXPECTED.getOrDefault(type, "a valid value");
            throw new IllegalArgumentException("'" + value + "' is not " + expected);
        }
        return tidy;
    }

    private String tidy(String value) {
        if (type == DataSize.class) {
            return value.toUpperCase(Locale.ROOT).replaceFirst("^(\\d+)\\h*([KMGT])I?B?$", "$1$2B");
        }
        return type == Duration.class ? value.replaceAll("\\h", "") : value;
    }

    private boolean suits(String value) {
        try {
            return switch (ApplicationConversionService.getSharedInstance().convert(value, type)) {
                // Spring would take a bare number as milliseconds, which is seldom what was meant.
                case Duration time -> time.isZero() || !value.matches("[-+]?\\d+");
                case URI url ->
                    url.getHost() != null && String.valueOf(url.getScheme()).matches("https?");
                case Integer number -> !isPort() || (number >= 0 && number <= MAX_PORT);
                case null, default -> true;
            };
        } catch (ConversionException _) {
            return false;
        }
    }

    private boolean isPort() {
        return name.matches(".*[.-]port");
    }
}
