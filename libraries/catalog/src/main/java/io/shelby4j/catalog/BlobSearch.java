package io.shelby4j.catalog;

import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** A query for blobs: a filter, a sort order and a page. Ties in the order are broken by id. */
public record BlobSearch(Filter filter, List<Order> order, int offset, int limit) {
    /** A column, and the type of the values that it is compared with. */
    public enum Column {
        /** The 32 bytes of the address. */
        OWNER("owner"),
        /** A string, ordered by its UTF-8 bytes. */
        NAME("name"),
        /** A string made of {@code @}, the owner's 64 hex digits, a slash and the name. It has no index. */
        KEY("('@' || encode(owner, 'hex') || '/' || name)"),
        /** The 32 bytes of the Merkle root. */
        ROOT("root"),
        /** A long. All the following columns are longs too. */
        SIZE("size"),
        CREATED_MICROS("(extract(epoch from created_at) * 1000000)::bigint"),
        EXPIRES_MICROS("(extract(epoch from expires_at) * 1000000)::bigint"),
        /** 1 if the blob has been committed, and otherwise 0. */
        WRITTEN("(signed <> 0)::int::bigint"),
        /** 1 if the blob has been deleted or has expired, and otherwise 0. */
        ENDED("(ended_version is not null)::int::bigint");

        private final String sql;

        Column(String sql) {
            this.sql = sql;
        }
    }

    public enum Operator {
        EQ("="),
        NEQ("<>"),
        GT(">"),
        GTE(">="),
        LT("<"),
        LTE("<="),
        LIKE("like"),
        ILIKE("ilike"),
        STARTS_WITH("^@");

        private final String sql;

        Operator(String sql) {
            this.sql = sql;
        }
    }

    public record Order(Column column, boolean descending) {}

    public sealed interface Filter {}

    public record Compare(Column column, Operator operator, Object value) implements Filter {}

    public record All(List<Filter> filters) implements Filter {}

    public record Any(List<Filter> filters) implements Filter {}

    public record Not(Filter filter) implements Filter {}

    /** Returns the SQL from {@code where} onwards, and adds the values of its parameters to {@code arguments}. */
    String toSql(List<Object> arguments) {
        String sorting = order.stream()
                .map(by -> by.column().sql + (by.descending() ? " desc, " : ", "))
                .collect(Collectors.joining("", " order by ", "id"));
        return " where " + toSql(filter, arguments) + sorting + " offset " + offset + " limit " + limit;
    }

    static String toSql(Filter filter, List<Object> arguments) {
        return switch (filter) {
            case Compare(Column column, Operator operator, Object value) -> {
                arguments.add(value);
                yield column.sql + " " + operator.sql + " $" + arguments.size();
            }
            case All(List<Filter> filters) -> join(filters, "true", " and ", arguments);
            case Any(List<Filter> filters) -> join(filters, "false", " or ", arguments);
            case Not(Filter inner) -> "not (" + toSql(inner, arguments) + ")";
        };
    }

    private static String join(List<Filter> filters, String ifNone, String connective, List<Object> arguments) {
        StringJoiner joined = new StringJoiner(connective, "(", ")").setEmptyValue(ifNone);
        filters.forEach(each -> joined.add(toSql(each, arguments)));
        return joined.toString();
    }
}
