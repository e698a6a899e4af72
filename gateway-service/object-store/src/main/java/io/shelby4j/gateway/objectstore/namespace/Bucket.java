package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.host.Columns;
import java.time.Instant;

/** @param id never reused, so that a request in flight cannot land in a later bucket of the same name */
public record Bucket(long id, String name, String owner, Instant createdAt, BucketConfig config) {
    static Bucket from(Columns row) {
        return new Bucket(
                row.number("id"),
                row.text("name"),
                row.text("owner"),
                row.instant("created_at"),
                BucketConfig.from(row));
    }
}
