package io.shelby4j.gateway.blobstore.recovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.blobstore.recovery.LoggedTable.Column;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Streams a table's rows out of a transaction, about a mebibyte at a time. */
final class TableReader {
    private static final int SECTION_BYTES = 1 << 20;

    private final JdbcClient jdbc;
    private final LoggedTable table;
    private final boolean largeRows;
    private final Consumer<Rows> receiver;
    private List<List<byte @Nullable []>> gathered = new ArrayList<>();
    private long gatheredBytes;
    private long count;
    private List<String> lastKey = List.of();

    record Copied(long count, List<String> lastKey) {}

    /** @param largeRows whether one row can be large, in which case few are fetched at once */
    TableReader(JdbcClient jdbc, LoggedTable table, boolean largeRows, Consumer<Rows> receiver) {
        this.largeRows = largeRows;
        this.jdbc = jdbc;
        this.table = table;
        this.receiver = receiver;
    }

    /** Reads the current state of every row that {@code log_changes} names. */
    void readChanged() {
        String noted = "(SELECT %s FROM (SELECT DISTINCT key FROM log_changes WHERE table_name = :table) keys) noted"
                .formatted(table.keyFrom("keys.key"));
        String same = "(%s) = (%s)".formatted(table.keyOf("t"), table.keyOf("noted"));
        read(
                "noted",
                true,
                "%s WHERE NOT EXISTS (SELECT FROM %s t WHERE %s)".formatted(noted, table.name(), same),
                Map.of("table", table.name()));
        read("t", false, "%s JOIN %s t ON %s".formatted(noted, table.name(), same), Map.of("table", table.name()));
    }

    /** Reads the rows after a key, or from the first row if the key is empty. */
    Copied readAfter(List<String> key, long limit) {
        String after = key.isEmpty()
                ? "true"
                : "(%s) > (SELECT %s)".formatted(table.keyOf("t"), table.keyFrom("CAST(:after AS text[])"));
        String source = "%s t WHERE %s ORDER BY %s LIMIT :limit".formatted(table.name(), after, table.keyOf("t"));
        read("t", false, source, Map.of("limit", limit, "after", key.toArray(String[]::new)));
        return new Copied(count, lastKey);
    }

    private void read(String alias, boolean deleted, String source, Map<String, ?> arguments) {
        List<Column> columns = deleted ? table.key() : table.columns();
        String values = LoggedTable.list(
                columns, column -> alias + "." + column.quoted() + (column.isBinary() ? "" : "::text"));
        jdbc.sql("SELECT %s, %s AS log_key FROM %s".formatted(values, table.keyTextOf(alias), source))
                .params(arguments)
                .withFetchSize(largeRows && !deleted ? 16 : 256)
                .query(row -> {
                    gather(row, columns);
                    if (gatheredBytes >= SECTION_BYTES) {
                        handOver(deleted, columns);
                    }
                });
        handOver(deleted, columns);
    }

    private void gather(ResultSet row, List<Column> columns) throws SQLException {
        List<byte @Nullable []> cells = new ArrayList<>(columns.size());
        for (Column column : columns) {
            Object value = row.getObject(column.name());
            cells.add(value instanceof String text ? text.getBytes(UTF_8) : (byte[]) value);
        }
        gathered.add(cells);
        gatheredBytes += Rows.bytesOf(cells);
        lastKey = List.of((String[]) row.getArray("log_key").getArray());
        count++;
    }

    private void handOver(boolean deleted, List<Column> columns) {
        if (!gathered.isEmpty()) {
            receiver.accept(new Rows(
                    table.name(), deleted, columns.stream().map(Column::name).toList(), gathered));
            gathered = new ArrayList<>();
            gatheredBytes = 0;
        }
    }
}
