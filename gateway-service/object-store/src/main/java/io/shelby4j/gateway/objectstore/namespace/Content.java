package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.gateway.objectstore.checksums.Checksum;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of an object version.
 *
 * @param etag without quotes
 * @param partCount 0 unless it was uploaded in parts
 */
public record Content(
        UUID id,
        long size,
        String etag,
        int partCount,
        @Nullable Checksum checksum) {
    public String quotedEtag() {
        return '"' + etag + '"';
    }
}
