package io.shelby4j.gateway.blobstore.recovery;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A table that a migration has passed to {@code keep_in_log}, as PostgreSQL describes it. */
record LoggedTable(String name, List<Column> columns, List<Column> key) {
    /** @param identity whether a sequence generates the column's values */
    record Column(String name, String type, boolean identity) {
        boolean isBinary() {
            return type.equals("bytea");
        }

        String quoted() {
            return '"' + name + '"';
        }
    }

    /** Returns the tables in order of name. */
    static List<LoggedTable> all(JdbcClient jdbc) {
        List<String> names = jdbc.sql("""
                SELECT relname::text FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid
                WHERE tgname = 'log_change' AND relnamespace = current_schema()::regnamespace ORDER BY relname
                """).query((row, _) -> row.getString(1)).list();
        return names.stream()
                .map(name -> new LoggedTable(
                        name,
                        columns(jdbc, name, "true ORDER BY attnum"),
                        columns(jdbc, name, "attnum = ANY (indkey) ORDER BY array_position(indkey, attnum)")))
                .toList();
    }

    /**
     * Forces index joins for the rest of the transaction, so that joining a few keys to a table never reads the whole
     * table.
     */
    static void joinByIndex(JdbcClient jdbc) {
        jdbc.sql("SET LOCAL enable_hashjoin = off").update();
        jdbc.sql("SET LOCAL enable_mergejoin = off").update();
    }

    private static List<Column> columns(JdbcClient jdbc, String table, String which) {
        return jdbc.sql("""
                SELECT attname::text, format_type(atttypid, atttypmod) AS type, attidentity <> '' AS identity
                FROM pg_attribute JOIN pg_index ON indrelid = attrelid AND indisprimary
                WHERE attrelid = ?::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = '' AND
                """ + which)
                .param(table)
                .query((row, _) ->
                        new Column(row.getString("attname"), row.getString("type"), row.getBoolean("identity")))
                .list();
    }

    static String list(List<Column> columns, Function<Column, String> expression) {
        return columns.stream().map(expression).collect(joining(", "));
    }

    /** Returns SQL that lists the primary key's columns for the row with this alias. */
    String keyOf(String alias) {
        return list(key, column -> alias + "." + column.quoted());
    }

    /** Returns SQL for the primary key as one array of text, which is how {@code log_changes} stores it. */
    String keyTextOf(String alias) {
        return "ARRAY[" + list(key, column -> alias + "." + column.quoted() + "::text") + "]";
    }

    /** Returns SQL that converts such an array back to the key's columns, with their own types and names. */
    String keyFrom(String array) {
        IntFunction<String> value = i -> "(%s)[%d]::%s AS %s"
                .formatted(array, i + 1, key.get(i).type(), key.get(i).quoted());
        return IntStream.range(0, key.size()).mapToObj(value).collect(joining(", "));
    }
}
