package io.shelby4j.host;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers rows for one table, and inserts them with one statement whose text does not depend on their number. */
public final class BulkInsert {
    private final Table table;
    private final List<@Nullable Object[]> rows = new ArrayList<>();

    /** The columns that are given, as in a table's definition. Create one for each use, and keep it in a constant. */
    public static final class Table {
        private final List<String> types;
        private final String statement;

        /** @param columns such as {@code id bigint, name text} */
        public Table(String name, String columns) {
            List<String[]> pairs = Stream.of(columns.split(","))
                    .map(column -> column.strip().split(" ", 2))
                    .toList();
            this.types = pairs.stream().map(pair -> pair[1]).toList();
            this.statement = "INSERT INTO %s (%s) SELECT * FROM unnest(%s)"
                    .formatted(
                            name,
                            pairs.stream().map(pair -> pair[0]).collect(Collectors.joining(", ")),
                            IntStream.range(0, types.size())
                                    .mapToObj(i -> "$" + (i + 1) + "::" + types.get(i) + "[]")
                                    .collect(Collectors.joining(", ")));
        }
    }

    public BulkInsert(Table table) {
        this.table = table;
    }

    public void add(@Nullable Object... row) {
        rows.add(row);
    }

    /** {@linkplain Sql#defer Defers} the insertion of the rows that have been added since the last call. */
    public void sendTo(Sql sql) {
        if (!rows.isEmpty()) {
            sql.defer(
                    table.statement,
                    IntStream.range(0, table.types.size())
                            .mapToObj(this::column)
                            .toArray());
            rows.clear();
        }
    }

    private Object column(int index) {
        String type = table.types.get(index);
        @Nullable
        Object[] values = switch (type) {
            case "bigint" -> new Long[rows.size()];
            case "integer" -> new Integer[rows.size()];
            case "boolean" -> new Boolean[rows.size()];
            case "bytea" -> new byte[rows.size()][];
            case "text" -> new String[rows.size()];
            case "uuid" -> new UUID[rows.size()];
            case "timestamptz" -> new Instant[rows.size()];
            default -> throw new IllegalArgumentException("a column cannot have the type " + type);
        };
        for (int row = 0; row < values.length; row++) {
            values[row] = rows.get(row)[index];
        }
        return values;
    }
}
