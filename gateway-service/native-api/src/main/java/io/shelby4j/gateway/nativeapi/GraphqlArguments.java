package io.shelby4j.gateway.nativeapi;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.catalog.BlobSearch.All;
import io.shelby4j.catalog.BlobSearch.Any;
import io.shelby4j.catalog.BlobSearch.Column;
import io.shelby4j.catalog.BlobSearch.Compare;
import io.shelby4j.catalog.BlobSearch.Filter;
import io.shelby4j.catalog.BlobSearch.Not;
import io.shelby4j.catalog.BlobSearch.Operator;
import io.shelby4j.catalog.BlobSearch.Order;
import io.shelby4j.protocol.Address;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the official SDK's {@code where} and {@code order_by} arguments, which the schema has checked, into the catalog's terms. */
final class GraphqlArguments {
    private static final int MAX_TERMS = 2000;
    private static final int MAX_DEPTH = 16;
    private static final Pattern KEY = Pattern.compile("@([0-9a-f]{64})/(.*)", Pattern.DOTALL);
    private static final Map<String, Column> COLUMNS = Map.of(
            "owner", Column.OWNER,
            "blob_name", Column.KEY,
            "blob_commitment", Column.ROOT,
            "size", Column.SIZE,
            "created_at", Column.CREATED_MICROS,
            "updated_at", Column.CREATED_MICROS,
            "expires_at", Column.EXPIRES_MICROS,
            "is_written", Column.WRITTEN,
            "is_deleted", Column.ENDED);

    private int terms;
    private int depth;

    private GraphqlArguments() {}

    static Filter filter(@Nullable Map<?, ?> where) {
        return new GraphqlArguments().all(where);
    }

    static List<Order> order(@Nullable List<Map<?, ?>> orderBy) {
        return requireNonNullElse(orderBy, List.<Map<?, ?>>of()).stream()
                .flatMap(GraphqlArguments::given)
                .map(by -> new Order(column(by.getKey()), by.getValue().equals("desc")))
                .distinct()
                .toList();
    }

    private Filter all(@Nullable Object where) {
        countTerm();
        if (++depth > MAX_DEPTH) {
            throw new IllegalArgumentException("a filter has at most " + MAX_DEPTH + " levels");
        }
        Filter filter = new All(given((Map<?, ?>) where).map(this::clause).toList());
        depth--;
        return filter;
    }

    /** Empty groups count too, since a query can refer many times to a variable that is full of them. */
    private void countTerm() {
        if (++terms > MAX_TERMS) {
            throw new IllegalArgumentException("a filter has at most " + MAX_TERMS + " groups and comparisons");
        }
    }

    private Filter clause(Map.Entry<?, ?> clause) {
        Object value = clause.getValue();
        return switch (clause.getKey().toString()) {
            case "_and" -> new All(each(value, this::all));
            case "_or" -> new Any(each(value, this::all));
            case "_not" -> new Not(all(value));
            default ->
                new All(given((Map<?, ?>) value)
                        .map(test -> test(column(clause.getKey()), test.getKey().toString(), test.getValue()))
                        .toList());
        };
    }

    private Filter test(Column column, String operator, Object value) {
        return switch (operator) {
            case "_in" -> new Any(each(value, one -> compare(column, Operator.EQ, one.toString())));
            case "_nin" -> new Not(test(column, "_in", value));
            default ->
                compare(column, Operator.valueOf(operator.substring(1).toUpperCase(Locale.ROOT)), value.toString());
        };
    }

    private Filter compare(Column column, Operator operator, String value) {
        countTerm();
        Matcher key = KEY.matcher(value);
        if (column == Column.KEY
                && operator == Operator.EQ
                && key.matches()) { // Split in two, so that the index can be used.
            return new All(List.of(
                    new Compare(Column.OWNER, operator, Address.of(key.group(1)).toBytes()),
                    new Compare(Column.NAME, operator, key.group(2))));
        }
        return new Compare(
                column,
                operator,
                switch (column) {
                    case OWNER, ROOT -> Address.of(value).toBytes();
                    case KEY, NAME -> value;
                    default -> Long.valueOf(value);
                });
    }

    private static List<Filter> each(Object values, Function<Object, Filter> convert) {
        return ((List<?>) values).stream().map(convert).toList();
    }

    private static Stream<Map.Entry<?, ?>> given(@Nullable Map<?, ?> fields) {
        return fields == null
                ? Stream.empty()
                : fields.entrySet().stream()
                        .filter(field -> field.getValue() != null)
                        .map(field -> field);
    }

    private static Column column(Object field) {
        return requireNonNull(COLUMNS.get(field.toString()));
    }
}
