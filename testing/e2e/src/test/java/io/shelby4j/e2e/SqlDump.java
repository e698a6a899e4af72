package io.shelby4j.e2e;

import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.Sql;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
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
 * from the migrations up to the dump's versions, which {@link StoredFolderTest} holds unchanged.
 */
final class SqlDump {
    private static final String VERSIONS = "versions";
    private static final String SEQUENCES = "sequences.sql";
    private static final String ROWS = ".rows";

    private SqlDump() {}

    static void save(DatabaseSettings from, Path folder) throws IOException, SQLException {
        Files.createDirectories(folder);
        try (Database database = new Database(from);
                Connection connection = connect(from)) {
            Sql sql = database.sql();
            List<String> versions = new ArrayList<>();
            for (String table : sql.list(
                    "SELECT schemaname || '.' || tablename AS name FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema') ORDER BY 1",
                    row -> row.text("name"))) {
                if (table.endsWith(".flyway_schema_history")) {
                    versions.add(table.split("\\.", 2)[0] + " "
                            + sql.first(
                                            "SELECT version FROM " + table + " ORDER BY installed_rank DESC LIMIT 1",
                                            row -> row.text("version"))
                                    .orElseThrow());
                } else {
                    try (OutputStream out = Files.newOutputStream(folder.resolve(table + ROWS))) {
                        copier(connection).copyOut("COPY " + table + " TO STDOUT (HEADER)", out);
                    }
                }
            }
            Files.write(folder.resolve(VERSIONS), versions);
            Files.write(
                    folder.resolve(SEQUENCES),
                    sql.list(
                            "SELECT format('SELECT setval(%L, %s);', schemaname || '.' || sequencename, last_value) AS line FROM pg_sequences WHERE last_value IS NOT NULL",
                            row -> row.text("line")));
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

    private static Connection connect(DatabaseSettings settings) throws SQLException {
        return DriverManager.getConnection("jdbc:" + settings.url(), settings.user(), settings.password());
    }

    private static CopyManager copier(Connection connection) throws SQLException {
        return connection.unwrap(PGConnection.class).getCopyAPI();
    }
}
