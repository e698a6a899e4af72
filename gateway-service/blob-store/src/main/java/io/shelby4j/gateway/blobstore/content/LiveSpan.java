package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.gateway.blobstore.transfer.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Bytes of a blob that extents still refer to, and that can be fetched with one read. A pack can have thousands of extents,
 * so neighbours are read together, along with any deleted bytes between them.
 */
public record LiveSpan(Extent.InBlob place, long length, List<Range> ranges) {
    /** Bytes of the span, and the extents that share exactly those bytes. */
    public record Range(long offset, long length, List<Long> extents) {}

    /** Returns the blob's spans. Only one that has a single range can be longer than {@code maxBytes}. */
    public static List<LiveSpan> of(JdbcClient jdbc, StoredBlob blob, long maxBytes) {
        List<LiveSpan> spans = new ArrayList<>();
        jdbc.sql("""
                        SELECT blob_offset, length, run_start, run_rows, array_agg(id) AS ids FROM extents WHERE blob = ?
                        GROUP BY blob_offset, length, run_start, run_rows ORDER BY blob_offset, length
                        """).param(blob.name()).query(row -> {
            Integer runStart = row.getObject("run_start", Integer.class);
            Extent.InBlob place = new Extent.InBlob(
                    blob,
                    row.getLong("blob_offset"),
                    runStart == null ? null : new Run(runStart, row.getInt("run_rows")));
            long length = row.getLong("length");
            boolean joins = !spans.isEmpty()
                    && Objects.equals(spans.getLast().place.run(), place.run())
                    && spans.getLast().lengthWith(place, length) <= maxBytes;
            LiveSpan span = joins ? spans.removeLast() : new LiveSpan(place, 0, new ArrayList<>());
            span.ranges.add(new Range(place.offset() - span.place.offset(), length, List.of((Long[])
                    row.getArray("ids").getArray())));
            spans.add(new LiveSpan(span.place, span.lengthWith(place, length), span.ranges));
        });
        return spans;
    }

    public Slice slice() {
        return Slice.of(place, length);
    }

    private long lengthWith(Extent.InBlob later, long bytes) {
        return Math.max(length, later.offset() + bytes - place.offset());
    }
}
