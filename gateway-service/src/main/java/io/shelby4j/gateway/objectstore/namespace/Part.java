package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.gateway.objectstore.checksums.Checksum;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A part of an upload, or of the object that the upload became. */
public record Part(
        int number, long size, String etag, @Nullable Checksum checksum, Instant modifiedAt) {
    public static final int MAX_NUMBER = 10_000;

    public String quotedEtag() {
        return '"' + etag + '"';
    }
}
