package io.shelby4j.e2e.compatibility;

import io.shelby4j.host.DatabaseSettings;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;

/**
 * A database as plain files, in place of PostgreSQL's own folder, which is large and bound to a platform. The tables come
 * from the migrations up to the dump's versions, which {@link ReleasedMigrationsTest} keeps unchanged.
 */
final class SqlDump {
    private static final String VERSIONS = "versions";
    private static final String SEQUENCES = "sequences.sql";
    private static final String ROWS = ".rows";

    private SqlDump() {}

    static void save(DatabaseSettings from, Path folder) throws IOException, SQLException {
        Files.createDirectories(folder);
        try (Connection connection = connect(from)) {
            List<String> versions = new ArrayList<>();
            for (String table : column(
                    connection,
                    "SELECT schemaname || '.' || tablename FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema') ORDER BY 1")) {
                if (table.endsWith(".flyway_schema_history")) {
                    String version = column(connection, "SELECT version FROM " + table + " ORDER BY installed_rank")
                            .getLast();
                    versions.add(table.split("\\.", 2)[0] + " " + version);
                } else {
                    try (OutputStream out = Files.newOutputStream(folder.resolve(table + ROWS))) {
                        copier(connection).copyOut("COPY " + table + " TO STDOUT (HEADER)", out);
                    }
                }
            }
            Files.write(folder.resolve(VERSIONS), versions);
            Files.write(
                    folder.resolve(SEQUENCES),
                    column(
                            connection,
                            "SELECT format('SELECT setval(%L, %s);', schemaname || '.' || sequencename, last_value) FROM pg_sequences WHERE last_value IS NOT NULL"));
        }
    }

    /** Into an empty database. */
    static void load(Path folder, DatabaseSettings into) throws IOException, SQLException {
        for (String line : Files.readAllLines(folder.resolve(VERSIONS))) {
            String[] schemaAndVersion = line.split(" ", 2);
            Flyway.configure()
                    .dataSource("jdbc:" + into.url(), into.user(), into.password())
                    .schemas(schemaAndVersion[0])
                    .locations("classpath:db/" + schemaAndVersion[0])
                    .target(schemaAndVersion[1])
                    .load()
                    .migrate();
        }
        try (Connection connection = connect(into);
                Statement statement = connection.createStatement();
                Stream<Path> files = Files.list(folder)) {
            statement.execute("SET session_replication_role = replica"); // No triggers, so any order will do.
            for (Path file :
                    files.filter(each -> each.toString().endsWith(ROWS)).toList()) {
                String table = file.getFileName().toString().replace(ROWS, "");
                statement.execute("DELETE FROM " + table);
                try (InputStream rows = Files.newInputStream(file)) {
                    copier(connection).copyIn("COPY " + table + " FROM STDIN (HEADER MATCH)", rows);
                }
            }
            statement.execute(Files.readString(folder.resolve(SEQUENCES)));
        }
    }

    /** Returns the first column of each row, as text. */
    static List<String> column(Connection connection, String query) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(query)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        }
    }

    static Connection connect(DatabaseSettings settings) throws SQLException {
        return DriverManager.getConnection("jdbc:" + settings.url(), settings.user(), settings.password());
    }

    private static CopyManager copier(Connection connection) throws SQLException {
        return connection.unwrap(PGConnection.class).getCopyAPI();
    }
}
