package io.shelby4j.gateway.nativeapi;

import io.shelby4j.catalog.BlobSearch;
import io.shelby4j.catalog.BlobSearch.All;
import io.shelby4j.catalog.BlobSearch.Column;
import io.shelby4j.catalog.BlobSearch.Compare;
import io.shelby4j.catalog.BlobSearch.Operator;
import io.shelby4j.catalog.BlobSearch.Order;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.move.Micros;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lists an account's blobs by name, a page at a time. */
final class BlobListing {
    private static final int MAX_PAGE = 1000;

    private final BlobLookup blobs;

    record Entry(
            long id,
            String name,
            long size,
            String encoding,
            @Nullable String root,
            boolean written,
            String createdAt,
            String expiresAt) {
        static Entry of(BlobRecord blob) {
            return new Entry(
                    blob.id().value(),
                    blob.name(),
                    blob.layout().size(),
                    blob.layout().encoding().name().toLowerCase(Locale.ROOT),
                    blob.root() == null ? null : blob.root().toString(),
                    blob.state() == BlobRecord.State.READY,
                    blob.createdAt().toString(),
                    blob.expiresAt().toString());
        }
    }

    BlobListing(BlobLookup blobs) {
        this.blobs = blobs;
    }

    Response page(Request request) {
        long limit = request.queryNumber("limit", MAX_PAGE);
        if (limit < 1 || limit > MAX_PAGE || (request.query("prefix") + request.query("after")).indexOf(0) >= 0) {
            throw NativeApiException.invalid("limit is 1 to " + MAX_PAGE + ", and no name has a NUL");
        }
        BlockingCatalog catalog = new BlockingCatalog(blobs.current());
        All filter = new All(List.of(
                new Compare(
                        Column.OWNER,
                        Operator.EQ,
                        Address.of(request.path("account")).toBytes()),
                new Compare(Column.NAME, Operator.STARTS_WITH, request.query("prefix")),
                new Compare(Column.NAME, Operator.GT, request.query("after")),
                new Compare(Column.ENDED, Operator.EQ, 0L),
                new Compare(Column.EXPIRES_MICROS, Operator.GT, Micros.of(blobs.now()))));
        List<Entry> found =
                catalog
                        .search(new BlobSearch(filter, List.of(new Order(Column.NAME, false)), 0, (int) limit + 1))
                        .stream()
                        .map(Entry::of)
                        .toList();
        return Responses.json(Map.of("blobs", found.stream().limit(limit).toList(), "more", found.size() > limit));
    }
}
