package io.shelby4j.gateway.blobstore.recovery;

import static io.shelby4j.gateway.blobstore.recovery.LoggedTable.list;
import static java.util.stream.Collectors.joining;

import io.shelby4j.gateway.blobstore.recovery.LoggedTable.Column;
import java.util.List;
import java.util.stream.IntStream;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Replays rows into temporary tables, and then replaces the real tables' contents with theirs. During the replay the
 * rows need to obey only their primary keys. At the end they must obey every constraint.
 */
final class Replay {
    private final JdbcClient jdbc;
    private final List<LoggedTable> tables;

    /** @param jdbc a transaction */
    Replay(JdbcClient jdbc) {
        this.jdbc = jdbc;
        this.tables = LoggedTable.all(jdbc);
        LoggedTable.joinByIndex(jdbc);
        tables.forEach(table -> jdbc.sql(
                        "CREATE TEMPORARY TABLE replayed_%1$s (LIKE %1$s INCLUDING DEFAULTS, PRIMARY KEY (%2$s)) ON COMMIT DROP"
                                .formatted(table.name(), list(table.key(), Column::quoted)))
                .update());
    }

    void apply(Rows rows) {
        LoggedTable table = tableOf(rows);
        List<Column> columns = columnsOf(rows);
        String statement = rows.deleted()
                ? "DELETE FROM replayed_%s t USING %s WHERE (%s) = (%s)"
                        .formatted(table.name(), source(columns), table.keyOf("t"), table.keyOf("given"))
                : "INSERT INTO replayed_%s (%s) SELECT * FROM %s ON CONFLICT (%s) DO UPDATE SET %s"
                        .formatted(
                                table.name(),
                                list(columns, Column::quoted),
                                source(columns),
                                list(table.key(), Column::quoted),
                                list(table.columns(), column -> column.quoted() + " = excluded." + column.quoted()));
        jdbc.sql(statement).params(arrays(rows)).update();
    }

    /** Replaces the contents of every logged table, and empties those that refer to them. Returns the rows put in. */
    long install() {
        jdbc.sql("TRUNCATE log_changes, "
                        + tables.stream().map(LoggedTable::name).collect(joining(", ")) + " CASCADE")
                .update();
        tables.forEach(table -> jdbc.sql("ALTER TABLE " + table.name() + " DISABLE TRIGGER log_change")
                .update());
        // This is one statement, and foreign keys are checked at its end, so the order of the tables does not matter.
        String inserts = tables.stream()
                .map(table ->
                        "into_%1$s AS (INSERT INTO %1$s (%2$s) OVERRIDING SYSTEM VALUE SELECT %2$s FROM replayed_%1$s)"
                                .formatted(table.name(), list(table.columns(), Column::quoted)))
                .collect(joining(", "));
        jdbc.sql("WITH " + inserts + " SELECT true").query(Boolean.class).single();
        long rows = 0;
        for (LoggedTable table : tables) {
            jdbc.sql("ALTER TABLE " + table.name() + " ENABLE TRIGGER log_change")
                    .update();
            table.columns().stream().filter(Column::identity).forEach(column -> continueSequence(table, column));
            rows += jdbc.sql("SELECT count(*) FROM " + table.name())
                    .query(Long.class)
                    .single();
        }
        return rows;
    }

    /** Marks these rows as changed, so that the next batch writes their values as they are by then. */
    void noteAsChanged(Rows rows) {
        LoggedTable table = tableOf(rows);
        jdbc.sql("INSERT INTO log_changes SELECT '%s', %s FROM %s"
                        .formatted(table.name(), table.keyTextOf("given"), source(columnsOf(rows))))
                .params(arrays(rows))
                .update();
    }

    private void continueSequence(LoggedTable table, Column column) {
        jdbc.sql("SELECT setval(pg_get_serial_sequence(?, ?), max(%s)) FROM %s"
                        .formatted(column.quoted(), table.name()))
                .params(table.name(), column.name())
                .query()
                .singleRow();
    }

    /** Returns SQL that turns the parameters, one array for each column, into rows with the columns' own types. */
    private static String source(List<Column> columns) {
        String typed = list(
                columns,
                column -> column.isBinary()
                        ? column.quoted()
                        : "convert_from(%1$s, 'UTF8')::%2$s AS %1$s".formatted(column.quoted(), column.type()));
        String arrays = list(columns, _ -> "?::bytea[]");
        return "(SELECT %s FROM unnest(%s) AS cells (%s)) given"
                .formatted(typed, arrays, list(columns, Column::quoted));
    }

    private static Object[] arrays(Rows rows) {
        return IntStream.range(0, rows.columns().size())
                .mapToObj(i -> rows.cells().stream().map(row -> row.get(i)).toArray(byte[][]::new))
                .toArray();
    }

    private LoggedTable tableOf(Rows rows) {
        return tables.stream()
                .filter(table -> table.name().equals(rows.table()))
                .findFirst()
                .orElseThrow(() -> unknown("table " + rows.table()));
    }

    private List<Column> columnsOf(Rows rows) {
        List<Column> known = tableOf(rows).columns();
        return rows.columns().stream()
                .map(name -> known.stream()
                        .filter(column -> column.name().equals(name))
                        .findFirst()
                        .orElseThrow(() -> unknown("column " + rows.table() + "." + name)))
                .toList();
    }

    private static IllegalStateException unknown(String what) {
        return new IllegalStateException("the log has the " + what + ", which this release does not; use a later one");
    }
}
