package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.host.DatabaseException.Kind;
import io.shelby4j.postgres.LocalPostgres;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.simple.JdbcClient;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The tests of service-host that need PostgreSQL are in this module, because service-host cannot depend on it. */
class DatabaseTest {
    private static LocalPostgres postgres;
    private static Database database;

    record Sample(UUID id, Instant madeAt, List<UUID> others, List<Instant> times, List<Long> sizes, String note) {}

    @BeforeAll
    static void start(@TempDir Path folder) {
        postgres = LocalPostgres.start(folder);
        database = new Database(postgres.settings());
        database.jdbc()
                .sql("CREATE TABLE words (position serial, word text PRIMARY KEY)")
                .update();
    }

    @AfterAll
    static void stop() {
        database.close();
        postgres.close();
    }

    @BeforeEach
    void empty() {
        database.jdbc().sql("DELETE FROM words").update();
    }

    @Test
    void instantsUuidsAndArraysWorkAsParametersAndColumns() {
        Instant time = Instant.parse("2031-05-06T07:08:09.123456Z");
        UUID id = UUID.randomUUID();

        Sample read = database.jdbc()
                .sql(
                        "SELECT :id AS id, :time AS made_at, :ids AS others, :times AS times, :sizes AS sizes, :note::text AS note")
                .param("id", id)
                .param("time", time)
                .param("ids", new UUID[] {id, id})
                .param("times", new Instant[] {time})
                .param("sizes", new Long[] {1L, 2L})
                .param("note", null)
                .withFetchSize(10)
                .query(Sample.class)
                .single();

        assertThat(read).isEqualTo(new Sample(id, time, List.of(id, id), List.of(time), List.of(1L, 2L), null));
        assertThat(database.jdbc()
                        .sql("SELECT ?")
                        .param(time)
                        .query(Instant.class)
                        .single())
                .isEqualTo(time);
        assertThat(database.jdbc()
                        .sql("SELECT ?")
                        .param(new String[] {"a", "b"})
                        .query(String[].class)
                        .single())
                .containsExactly("a", "b");
    }

    @Test
    void clientAndDeferredStatementsRunInOrderInOneTransaction() {
        database.inTransaction(sql -> {
            sql.defer("INSERT INTO words (word) VALUES ($1)", "one");
            insert(sql.jdbc(), "two");
            sql.defer("INSERT INTO words (word) VALUES ($1)", "three");
            assertThat(words(sql.jdbc())).containsExactly("one", "two", "three");
            assertThat(words(database.jdbc())).isEmpty();
        });

        assertThat(words(database.jdbc())).containsExactly("one", "two", "three");
    }

    @Test
    void transactionRollsBackWhenItsWorkThrows() {
        assertThatThrownBy(() -> database.inJdbcTransaction(jdbc -> {
                    insert(jdbc, "one");
                    throw new IllegalStateException("abandoned");
                }))
                .hasMessage("abandoned");

        assertThat(words(database.jdbc())).isEmpty();
    }

    @Test
    void transactionCannotCommitAfterACaughtFailure() {
        assertThatThrownBy(() -> database.inJdbcTransaction(jdbc -> {
                    insert(jdbc, "one");
                    assertFails(Kind.CONSTRAINT, () -> insert(jdbc, "one"));
                }))
                .hasMessageContaining("cannot commit");

        assertThat(words(database.jdbc())).isEmpty();
    }

    @Test
    void failuresAreClassified() {
        insert(database.jdbc(), "one");
        assertFails(Kind.CONSTRAINT, () -> insert(database.jdbc(), "one"));
        assertFails(Kind.NOT_TEXT, () -> insert(database.jdbc(), "a\0b"));
        assertFails(
                Kind.CONSTRAINT,
                () -> database.inTransaction(sql -> {
                    sql.defer("INSERT INTO words (word) VALUES ($1)", "one");
                    words(sql.jdbc());
                }));
        try (Database refused =
                new Database(new DatabaseSettings(postgres.settings().url(), "postgres", "wrong", 2))) {
            assertThatThrownBy(() -> words(refused.jdbc()))
                    .isInstanceOf(DatabaseException.class)
                    .hasMessageContaining("password");
        }
    }

    @Test
    void eventLoopIsRefused() {
        assertThatThrownBy(() -> Mono.fromSupplier(() -> words(database.jdbc()))
                        .subscribeOn(Schedulers.parallel())
                        .block())
                .hasRootCauseMessage("an event loop must not wait for the database");
    }

    @Test
    void serviceWithAWorkingDatabaseIsReady() throws Exception {
        try (ServiceHost service = ServiceHost.start(WithDatabase.class, Map.of(), Clock.systemUTC());
                HttpClient http = HttpClient.newHttpClient()) {
            HttpRequest probe = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + service.port() + "/ready"))
                    .build();

            assertThat(http.send(probe, BodyHandlers.ofString()).body()).isEqualTo("ok\n");
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class WithDatabase {
        @Bean
        Database database() {
            return new Database(postgres.settings());
        }
    }

    private static void assertFails(Kind kind, ThrowingCallable statement) {
        assertThatThrownBy(statement)
                .isInstanceOfSatisfying(
                        DatabaseException.class,
                        failure -> assertThat(failure.kind()).isEqualTo(kind));
    }

    private static void insert(JdbcClient jdbc, String word) {
        jdbc.sql("INSERT INTO words (word) VALUES (?)").param(word).update();
    }

    private static List<String> words(JdbcClient jdbc) {
        return jdbc.sql("SELECT word FROM words ORDER BY position")
                .query(String.class)
                .list();
    }
}
