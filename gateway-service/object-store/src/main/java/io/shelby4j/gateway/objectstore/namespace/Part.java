package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A part of an upload, or of the object that the upload became. */
public record Part(
        int number, long size, String etag, @Nullable Checksum checksum, Instant modifiedAt) {
    public static final int MAX_NUMBER = 10_000;

    public String quotedEtag() {
        return '"' + etag + '"';
    }

    /** Returns the number if a part can have it. */
    public static int requireNumber(long number) {
        if (number < 1 || number > MAX_NUMBER) {
            throw ObjectError.InvalidArgument.because("partNumber must be 1 to " + MAX_NUMBER + ".");
        }
        return (int) number;
    }
}
