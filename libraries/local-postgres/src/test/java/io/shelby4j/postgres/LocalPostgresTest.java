package io.shelby4j.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalPostgresTest {
    @Test
    void syncsCommitsKeepsThemAcrossARestartAndRequiresItsPassword(@TempDir Path parent) throws Exception {
        Path folder = parent.resolve("a folder");
        try (LocalPostgres postgres = LocalPostgres.start(folder);
                Database database = new Database(postgres.settings())) {
            assertThat(database.jdbc().sql("SHOW fsync").query(String.class).single())
                    .isEqualTo("on");
            assertThat(database.jdbc()
                            .sql("SHOW synchronous_commit")
                            .query(String.class)
                            .single())
                    .isEqualTo("on");
            database.sql().update("CREATE TABLE kept (word text, nothing bigint)");
            database.inTransaction(sql -> sql.update("INSERT INTO kept VALUES ($1, $2)", "committed", null));
            assertThatThrownBy(() -> database.inTransaction(sql -> {
                        sql.update("INSERT INTO kept VALUES ($1)", "rolled back");
                        throw new IllegalStateException("changed my mind");
                    }))
                    .hasMessage("changed my mind");
            database.inTransaction(sql -> sql.any("SELECT 1"));
        }
        // This simulates a reboot, after which the lock file names a live process that is not PostgreSQL.
        Files.writeString(
                folder.resolve("data/postmaster.pid"), ProcessHandle.current().pid() + "\n");

        try (LocalPostgres postgres = LocalPostgres.start(folder);
                Database database = new Database(postgres.settings());
                Database wrongPassword =
                        new Database(new DatabaseSettings(postgres.settings().url(), "postgres", "guess", 2))) {
            assertThat(database.sql().list("SELECT word FROM kept", row -> row.text("word")))
                    .containsExactly("committed");
            assertThatThrownBy(() -> wrongPassword.sql().any("SELECT 1")).hasStackTraceContaining("password");
        }
    }
}
