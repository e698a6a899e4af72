package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.http.UriText;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriComponentsBuilder;

/**
 * One page of a list.
 *
 * @param next the path and query of the next page, if there is one
 */
record Page(List<?> items, @Nullable String next) {
    private static final int MAX_ITEMS = 1000;

    /**
     * Fetches the page that the request asks for.
     *
     * @param fetch returns at most the given number of items, starting after the request's {@code after} parameter
     * @param cursor returns the value of {@code after} that selects the items following the given one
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
