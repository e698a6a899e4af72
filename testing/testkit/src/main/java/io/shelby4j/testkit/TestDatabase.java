package io.shelby4j.testkit;

import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.postgres.LocalPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.util.FileSystemUtils;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.postgresql.PostgreSQLContainer;

/**
 * Creates empty databases on one real PostgreSQL server for each JVM. The server runs in a container if Docker is
 * available, and is the embedded one otherwise.
 */
public final class TestDatabase {
    private static final AtomicInteger created = new AtomicInteger();
    private static final DatabaseSettings SERVER = dockerRuns() ? startContainer() : startEmbedded();

    private TestDatabase() {}

    public static DatabaseSettings create() {
        String name = "test_" + created.incrementAndGet();
        try (Database server = new Database(SERVER)) {
            server.sql().update("CREATE DATABASE " + name);
        }
        String url = SERVER.url().substring(0, SERVER.url().lastIndexOf('/') + 1) + name;
        return new DatabaseSettings(url, SERVER.user(), SERVER.password(), SERVER.maxConnections());
    }

    private static boolean dockerRuns() {
        boolean configured = System.getenv("DOCKER_HOST") != null
                || Files.exists(Path.of("/var/run/docker.sock"))
                || Files.exists(Path.of(System.getProperty("user.home"), ".docker/run/docker.sock"));
        return configured && DockerClientFactory.instance().isDockerAvailable();
    }

    private static DatabaseSettings startContainer() {
        PostgreSQLContainer container =
                new PostgreSQLContainer("postgres:17").withCommand("postgres", "-c", "max_connections=300");
        container.start();
        String url = "postgresql://%s:%d/%s"
                .formatted(container.getHost(), container.getFirstMappedPort(), container.getDatabaseName());
        return new DatabaseSettings(url, container.getUsername(), container.getPassword(), 8);
    }

    private static DatabaseSettings startEmbedded() {
        try {
            Path folder = Files.createTempDirectory("shelby4j-test-postgres");
            LocalPostgres postgres = LocalPostgres.start(folder);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                postgres.close();
                FileSystemUtils.deleteRecursively(folder.toFile());
            }));
            return postgres.settings();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns every row of a schema's tables as text, in a fixed order, leaving out Flyway's history. */
    public static List<String> rows(Database database, String schema) {
        String tables =
                "select tablename::text from pg_tables where schemaname = $1 and tablename not like 'flyway%' order by 1";
        return database.sql().list(tables, row -> row.text("tablename"), schema).stream()
                .flatMap(table -> database
                        .sql()
                        .list("select t::text from " + schema + "." + table + " t order by 1", row -> row.text("t"))
                        .stream())
                .toList();
    }
}
