package io.shelby4j.gateway.objectstore.documents;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Times as text. Only the years 1 to 9999 are accepted, since every format that the gateway writes can express those. */
public final class Timestamps {
    private static final DateTimeFormatter ISO =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'").withZone(ZoneOffset.UTC);
    private static final Instant FIRST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant END = Instant.parse("+10000-01-01T00:00:00Z");

    private Timestamps() {}

    public static String iso(Instant time) {
        return ISO.format(time);
    }

    public static Optional<Instant> parseIso(@Nullable String text) {
        return parse(text, DateTimeFormatter.ISO_OFFSET_DATE_TIME);
    }

    /** Returns nothing if the text is absent, malformed or out of range. */
    public static Optional<Instant> parse(@Nullable String text, DateTimeFormatter format) {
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
