package io.shelby4j.gateway.objectstore.namespace;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.host.BulkInsert;
import io.shelby4j.host.Sql;
import java.util.List;
import java.util.Objects;

/** The rows of new versions and of their extents, which are inserted together. */
final class NewVersions {
    private static final BulkInsert.Table OBJECTS = new BulkInsert.Table("objects", """
            bucket bigint, key bytea, rank bigint, version_id text, latest boolean, modified_at timestamptz, content uuid,
            size bigint, etag text, part_count integer, checksum text, attributes text
            """);

    private final BulkInsert objectRows = new BulkInsert(OBJECTS);
    private final BulkInsert extentRows = new BulkInsert(Extents.TABLE);

    void add(Bucket bucket, Version version, List<Extent> extents) {
        Content content = version.content();
        objectRows.add(
                bucket.id(),
                version.key().getBytes(UTF_8),
                version.rank(),
                version.id(),
                version.latest(),
                version.modifiedAt(),
                content == null ? null : content.id(),
                content == null ? 0L : content.size(),
                content == null ? "" : content.etag(),
                content == null ? 0 : content.partCount(),
                content == null ? null : Objects.toString(content.checksum(), null),
                version.attributes().toJson());
        if (content != null) {
            Extents.add(extentRows, content.id(), 0, extents);
        }
    }

    void sendTo(Sql sql) {
        objectRows.sendTo(sql);
        extentRows.sendTo(sql);
    }
}
