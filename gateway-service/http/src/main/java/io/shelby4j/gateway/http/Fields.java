package io.shelby4j.gateway.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.util.Collections;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Headers, or the form fields and query parameters that stand in for them. Names are lower case. A value has one
 * character for each byte, as on the wire, so that it is signed and returned exactly as it was sent.
 */
public final class Fields {
    private static final int MAX_BYTES = 8192;
    private static final Pattern TOKEN = Pattern.compile("[-!#$%&'*+.^_`|~0-9a-zA-Z]+");
    private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x08\\x0a-\\x1f\\x7f]");

    private final SortedMap<String, String> values = new TreeMap<>();

    /** Converts text to a header's value, and refuses any that could end the header and start another. */
    public static String wireValue(String name, String text) {
        if (!TOKEN.matcher(name).matches() || CONTROL.matcher(text).find()) {
            throw ObjectError.InvalidArgument.because("The name or value of " + name + " cannot stand in a header.");
        }
        return new String(text.strip().getBytes(UTF_8), ISO_8859_1);
    }

    /** A repeated name has its values joined by commas. */
    public void add(String name, String value) {
        values.merge(name.toLowerCase(Locale.ROOT), value, (first, second) -> first + "," + second);
    }

    public @Nullable String get(String name) {
        return values.get(name);
    }

    public boolean has(String name) {
        return values.containsKey(name);
    }

    public boolean isTrue(String name) {
        return "true".equalsIgnoreCase(get(name));
    }

    /** Returns the fields whose names start with the prefix, in order of name. */
    public SortedMap<String, String> startingWith(String prefix) {
        return Collections.unmodifiableSortedMap(values.subMap(prefix, prefix + Character.MAX_VALUE));
    }

    /**
     * The limit also applies to form fields and query parameters, since some of them are stored and later returned as
     * headers.
     */
    public void requireWithinLimit() {
        int bytes = values.entrySet().stream()
                .mapToInt(field -> field.getKey().length() + field.getValue().length())
                .sum();
        if (bytes > MAX_BYTES) {
            throw ObjectError.RequestHeaderSectionTooLarge.exception();
        }
    }
}
