package io.shelby4j.gateway.objectstore.namespace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.host.Columns;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One version of a key.
 *
 * @param rank lower for newer versions
 * @param content absent in a delete marker
 */
public record Version(
        String key,
        long rank,
        String id,
        boolean latest,
        Instant modifiedAt,
        @Nullable Content content,
        Attributes attributes) {
    /** The id of a version written while versioning was not enabled. A key has at most one. */
    public static final String NULL_ID = "null";

    public boolean isDeleteMarker() {
        return content == null;
    }

    /** Returns the content of a version that the caller knows is not a delete marker. */
    public Content body() {
        return requireNonNull(content);
    }

    static Version from(Columns row) {
        UUID contentId = row.orNull("content", UUID.class);
        Content content = contentId == null
                ? null
                : new Content(
                        contentId,
                        row.number("size"),
                        row.text("etag"),
                        row.integer("part_count"),
                        Checksum.parse(row.orNull("checksum", String.class)));
        return new Version(
                new String(row.bytes("key"), UTF_8),
                row.number("rank"),
                row.text("version_id"),
                row.flag("latest"),
                row.instant("modified_at"),
                content,
                Attributes.from(row));
    }
}
