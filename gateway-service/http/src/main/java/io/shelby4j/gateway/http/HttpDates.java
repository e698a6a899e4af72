package io.shelby4j.gateway.http;

import io.shelby4j.gateway.objectstore.documents.Timestamps;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Times in HTTP headers, such as {@code Last-Modified}. */
public final class HttpDates {
    private static final DateTimeFormatter FORMAT = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.US)
            .withZone(ZoneOffset.UTC);

    private HttpDates() {}

    public static String format(Instant time) {
        return FORMAT.format(time);
    }

    /** Ignores the day of the week, which clients get wrong, and accepts the usual ways of writing UTC. */
    public static Optional<Instant> parse(@Nullable String text) {
        return Timestamps.parse(
                text == null ? null : text.replaceFirst("^\\w{3}, ", "").replaceFirst(" (UTC|-0000)$", " GMT"),
                DateTimeFormatter.RFC_1123_DATE_TIME);
    }
}
