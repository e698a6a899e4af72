package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.Numbers;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.s3.wire.Checksums;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The page of an upload's or an object's parts that a request asks for. */
record PartPage(int after, int limit) {
    private static final int MAX_LISTED = 1000;

    static PartPage parse(@Nullable String marker, @Nullable String maxParts) {
        int after = marker == null || marker.isEmpty()
                ? 0
                : Numbers.limit("The part number marker", marker, Part.MAX_NUMBER);
        return new PartPage(after, Numbers.limit("The number of parts", maxParts, MAX_LISTED));
    }

    /** One more than the page holds, to learn whether another page follows. */
    int toFetch() {
        return limit + 1;
    }

    /** Adds the page and its markers. Each part's number, size and checksum are added to the element that {@code start} makes. */
    Xml addTo(Xml parent, List<Part> fetched, Function<Part, Xml> start) {
        List<Part> page = fetched.subList(0, Math.min(limit, fetched.size()));
        parent.add("PartNumberMarker", after)
                .add("NextPartNumberMarker", page.isEmpty() ? 0 : page.getLast().number())
                .add("MaxParts", limit)
                .add("IsTruncated", limit > 0 && fetched.size() > limit);
        for (Part part : page) {
            parent.add(Checksums.addTo(
                    start.apply(part).add("PartNumber", part.number()).add("Size", part.size()), part.checksum()));
        }
        return parent;
    }
}
