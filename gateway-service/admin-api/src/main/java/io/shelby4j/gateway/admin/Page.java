package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.http.UriText;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriComponentsBuilder;

/**
 * Part of a list.
 *
 * @param next the path and query of the page that follows, if one does
 */
record Page(List<?> items, @Nullable String next) {
    private static final int MAX_ITEMS = 1000;

    /**
     * @param fetch gives at most so many items, from the request's {@code after} on
     * @param cursor what to send as {@code after} for the items that follow this one
     */
    static <T> Page of(Request request, IntFunction<List<T>> fetch, Function<T, Object> cursor) {
        long limit = request.number("limit").orElse(MAX_ITEMS);
        if (limit < 1 || limit > MAX_ITEMS) {
            throw new IllegalArgumentException("limit is 1 to " + MAX_ITEMS);
        }
        List<T> found = fetch.apply((int) limit + 1);
        if (found.size() <= limit) {
            return new Page(found, null);
        }
        List<T> items = found.subList(0, (int) limit);
        return new Page(
                items,
                UriComponentsBuilder.fromPath(request.http().uri().getRawPath())
                        .query(request.http().uri().getRawQuery())
                        .replaceQueryParam(
                                "after",
                                UriText.encode(cursor.apply(items.getLast()).toString()))
                        .build()
                        .toUriString());
    }
}
