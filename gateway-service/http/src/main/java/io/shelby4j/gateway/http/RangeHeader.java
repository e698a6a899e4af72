package io.shelby4j.gateway.http;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.namespace.Span;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The byte ranges that requests name in headers. */
public final class RangeHeader {
    private static final Pattern RANGE = Pattern.compile("(?i)bytes=\\s*(\\d*)-(\\d*)");

    /** The range starts past the end of the object. */
    public static final class Unsatisfiable extends RefusedException {
        private static final long serialVersionUID = 1;

        private final long size;

        private Unsatisfiable(long size) {
            super(ObjectError.InvalidRange, ObjectError.InvalidRange.defaultMessage());
            this.size = size;
        }

        public String contentRange() {
            return "bytes */" + size;
        }
    }

    private RangeHeader() {}

    /** Returns the range to serve, or nothing for the whole object, as when {@code If-Range} names another version. */
    public static Optional<Span> select(@Nullable String range, @Nullable String ifRange, Version version) {
        boolean unchanged = ifRange == null
                || ifRange.equals(version.body().quotedEtag())
                || ifRange.equals(HttpDates.format(version.modifiedAt()));
        return parse(unchanged ? range : null, version.body().size());
    }

    /** Returns nothing for a header that is malformed or names several ranges, which HTTP lets a server ignore. */
    public static Optional<Span> parse(@Nullable String header, long size) {
        Matcher range = RANGE.matcher(requireNonNullElse(header, ""));
        if (!range.matches()) {
            return Optional.empty();
        }
        OptionalLong first = Numbers.natural(range.group(1));
        OptionalLong last = Numbers.natural(range.group(2));
        if ((first.isEmpty() && last.isEmpty()) || last.orElse(Long.MAX_VALUE) < first.orElse(0)) {
            return Optional.empty();
        }
        Span span = first.isEmpty()
                ? new Span(Math.max(0, size - last.getAsLong()), size)
                : new Span(first.getAsLong(), Math.min(size - 1, last.orElse(size)) + 1);
        if (span.start() >= size) {
            throw new Unsatisfiable(size);
        }
        return Optional.of(span);
    }

    /** Returns where the range starts, or 0 if that cannot be told without the object's size. */
    public static long firstByte(@Nullable String header) {
        Matcher range = RANGE.matcher(requireNonNullElse(header, ""));
        return range.matches() ? Numbers.natural(range.group(1)).orElse(0) : 0;
    }

    /** The range of a part copy, which must be given in full and lie within the source. */
    public static Span parseForCopy(@Nullable String header, long size) {
        if (header == null) {
            return new Span(0, size);
        }
        Matcher range = RANGE.matcher(header);
        long first = range.matches() ? Numbers.natural(range.group(1)).orElse(-1) : -1;
        long last = range.matches() ? Numbers.natural(range.group(2)).orElse(-1) : -1;
        if (first < 0 || last < first) {
            throw ObjectError.InvalidArgument.because("x-amz-copy-source-range must look like bytes=first-last.");
        }
        if (last >= size) {
            throw ObjectError.InvalidRange.because(
                    "The range goes past the end of the source, which has " + size + " bytes.");
        }
        return new Span(first, last + 1);
    }
}
