package io.shelby4j.gateway.s3.wire;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The three ways in which S3 writes a time. */
public final class Dates {
    private static final DateTimeFormatter HTTP = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.US)
            .withZone(ZoneOffset.UTC);
    private static final DateTimeFormatter ISO =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'").withZone(ZoneOffset.UTC);
    private static final DateTimeFormatter COMPACT =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'").withZone(ZoneOffset.UTC);
    private static final DateTimeFormatter HTTP_WITHOUT_DAY = DateTimeFormatter.RFC_1123_DATE_TIME;
    /** The times that every one of the forms can write. */
    private static final Instant FIRST = Instant.parse("0001-01-01T00:00:00Z");

    private static final Instant END = Instant.parse("+10000-01-01T00:00:00Z");

    private Dates() {}

    public static String http(Instant time) {
        return HTTP.format(time);
    }

    public static String iso(Instant time) {
        return ISO.format(time);
    }

    public static String compact(Instant time) {
        return COMPACT.format(time);
    }

    /** Clients get the day of the week wrong, and write the zone in several ways. */
    public static Optional<Instant> parseHttp(@Nullable String text) {
        return parse(
                text == null ? null : text.replaceFirst("^\\w{3}, ", "").replaceFirst(" (UTC|-0000)$", " GMT"),
                HTTP_WITHOUT_DAY);
    }

    public static Optional<Instant> parseIso(@Nullable String text) {
        return parse(text, DateTimeFormatter.ISO_OFFSET_DATE_TIME);
    }

    public static Optional<Instant> parseCompact(@Nullable String text) {
        return parse(text, COMPACT);
    }

    private static Optional<Instant> parse(@Nullable String text, DateTimeFormatter format) {
        try {
            return Optional.ofNullable(text)
                    .map(present -> ZonedDateTime.parse(present, format))
                    .map(ZonedDateTime::toInstant)
                    .filter(time -> !time.isBefore(FIRST) && time.isBefore(END));
        } catch (DateTimeException _) {
            return Optional.empty();
        }
    }
}
