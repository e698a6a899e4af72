package io.shelby4j.gateway.objectstore.namespace;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.objectstore.checksums.ChecksumPlan;
import io.shelby4j.host.Columns;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A multipart upload that has been neither completed nor aborted. Its id includes the id of its content.
 *
 * @param startedWith the headers of its first request that a policy may have required
 */
public record Upload(
        String key,
        RankedId id,
        Instant initiatedAt,
        @Nullable ChecksumPlan checksumPlan,
        Map<String, String> startedWith,
        Attributes attributes) {
    public UUID content() {
        return id.unique();
    }

    static Upload from(Columns row) {
        return new Upload(
                new String(row.bytes("key"), UTF_8),
                new RankedId(row.number("rank"), row.uuid("content")),
                row.instant("initiated_at"),
                ChecksumPlan.parse(row.orNull("checksum_plan", String.class)),
                StoredJson.MAPPER.readerForMapOf(String.class).readValue(row.text("started_with")),
                Attributes.from(row));
    }
}
