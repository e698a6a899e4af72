package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.s3.wire.Numbers;
import io.shelby4j.gateway.s3.wire.S3Error;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The bytes of an object from {@code start} up to, but not including, {@code end}. */
record Span(long start, long end) {
    private static final Pattern RANGE = Pattern.compile("(?i)bytes=\\s*(\\d*)-(\\d*)");

    /** Nothing for a header that is malformed or names several ranges, which HTTP lets a server ignore. */
    static Optional<Span> ofRangeHeader(@Nullable String header, long size) {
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
        if (span.start >= size) {
            throw S3Error.InvalidRange.exception().withHeader("Content-Range", "bytes */" + size);
        }
        return Optional.of(span);
    }

    /** The range of a part copy, which must be given in full and lie within the source. */
    static Span ofCopyRange(@Nullable String header, long size) {
        if (header == null) {
            return new Span(0, size);
        }
        Matcher range = RANGE.matcher(header);
        long first = range.matches() ? Numbers.natural(range.group(1)).orElse(-1) : -1;
        long last = range.matches() ? Numbers.natural(range.group(2)).orElse(-1) : -1;
        if (first < 0 || last < first) {
            throw S3Error.InvalidArgument.because("x-amz-copy-source-range must look like bytes=first-last.");
        }
        if (last >= size) {
            throw S3Error.InvalidRange.because(
                    "The range goes past the end of the source, which has " + size + " bytes.");
        }
        return new Span(first, last + 1);
    }

    /** Where each of these parts lies in their object. */
    static List<Span> of(List<Part> parts) {
        List<Span> spans = new ArrayList<>();
        long start = 0;
        for (Part part : parts) {
            spans.add(new Span(start, start + part.size()));
            start += part.size();
        }
        return spans;
    }

    long length() {
        return end - start;
    }
}
