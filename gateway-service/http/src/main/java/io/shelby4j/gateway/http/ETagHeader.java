package io.shelby4j.gateway.http;

import io.shelby4j.gateway.objectstore.namespace.EntityTags;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** ETags as clients write them in {@code If-Match} and {@code If-None-Match}. */
public final class ETagHeader {
    private ETagHeader() {}

    public static @Nullable EntityTags parse(@Nullable String header) {
        return header == null
                ? null
                : new EntityTags(
                        Stream.of(header.split(",")).map(ETagHeader::bare).toList());
    }

    /** Removes the quotes, and the mark of a weak ETag. */
    public static String bare(String etag) {
        return etag.strip().replaceFirst("^W/", "").replace("\"", "");
    }
}
