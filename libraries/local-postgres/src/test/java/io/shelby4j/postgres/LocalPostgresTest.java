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
    void syncsCommitsKeepsThemAndWantsItsPassword(@TempDir Path parent) throws Exception {
        Path folder = parent.resolve("a folder");
        try (LocalPostgres postgres = LocalPostgres.start(folder);
                Database database = new Database(postgres.settings())) {
            assertThat(database.sql().first("SHOW fsync", row -> row.text("fsync")))
                    .hasValue("on");
            assertThat(database.sql().first("SHOW synchronous_commit", row -> row.text("synchronous_commit")))
                    .hasValue("on");
            database.sql().update("CREATE TABLE kept (word text, nothing bigint)");
            database.inTransaction(sql -> sql.update("INSERT INTO kept VALUES ($1, $2)", "committed", null));
            assertThatThrownBy(() -> database.inTransaction(sql -> {
                        sql.update("INSERT INTO kept VALUES ($1)", "rolled back");
                        throw new IllegalStateException("changed my mind");
                    }))
                    .hasMessage("changed my mind");
            database.inTransaction(sql -> sql.any("SELECT 1"));
        }
        // As after a reboot: the lock file names a live process that is not PostgreSQL.
        Files.writeString(
                folder.resolve("data/postmaster.pid"), ProcessHandle.current().pid() + "\n");

        try (LocalPostgres postgres = LocalPostgres.start(folder);
                Database database = new Database(postgres.settings());
                Database stranger =
                        new Database(new DatabaseSettings(postgres.settings().url(), "postgres", "guess", 2))) {
            assertThat(database.sql().list("SELECT word FROM kept", row -> row.text("word")))
                    .containsExactly("committed");
            assertThatThrownBy(() -> stranger.sql().any("SELECT 1")).hasStackTraceContaining("password");
        }
    }
}
