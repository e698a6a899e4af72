package io.shelby4j.gateway.s3.wire;

import io.shelby4j.gateway.objectstore.documents.Timestamps;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Times as signature version 4 writes them, such as {@code 20260131T120000Z}. */
public final class AmzDates {
    private static final DateTimeFormatter FORMAT =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'").withZone(ZoneOffset.UTC);

    private AmzDates() {}

    public static String format(Instant time) {
        return FORMAT.format(time);
    }

    public static Optional<Instant> parse(@Nullable String text) {
        return Timestamps.parse(text, FORMAT);
    }
}
