package io.shelby4j.gateway.blobstore.recovery;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.GatewayDatabase;
import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.maintenance.BlobCollector;
import io.shelby4j.gateway.blobstore.maintenance.MasterKeyRotation;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Database;
import io.shelby4j.testkit.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The log copies any table that it is given, so these tests give it one that means nothing to the gateway. */
class RecoveryLogTest {
    private static final int SNAPSHOT_ROWS = 7;

    private TestBlobStore store;
    private FileLogStore blobs;
    private Database spare;
    private RecoveryLog log;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        store = new TestBlobStore(folder);
        blobs = new FileLogStore(Files.createDirectory(folder.resolve("log")));
        spare = GatewayDatabase.open(TestDatabase.create());
        for (Database database : List.of(store.database, spare)) {
            database.jdbc()
                    .sql("CREATE TABLE notes (shelf text, id int, body bytea, tags text[], PRIMARY KEY (shelf, id))")
                    .update();
            database.jdbc().sql("CALL keep_in_log('notes')").update();
        }
        log = logOf(store.database);
    }

    @AfterEach
    void close() {
        spare.close();
        store.close();
    }

    @Test
    void afterEachBatchARecoveryGivesExactlyTheRowsOfThatMoment() {
        Random random = new Random(1);
        note("first", 0, noise(1));
        log.writeBatch();
        for (int batch = 0; batch < 15; batch++) {
            for (int change = 0; change < 10; change++) {
                int id = random.nextInt(20);
                if (random.nextInt(4) == 0) {
                    store.database
                            .jdbc()
                            .sql("DELETE FROM notes WHERE id = ?")
                            .param(id)
                            .update();
                } else {
                    note(
                            random.nextBoolean() ? "é, \"{" : "",
                            id,
                            random.nextBoolean() ? null : noise(random.nextInt(3000)));
                }
            }
            log.writeBatch();
            assertThat(recovered()).as("batch %d", batch).isEqualTo(notes(store.database));
        }
        assertThat(LogState.read(store.database.jdbc()).base().first())
                .as("a snapshot that spanned batches has ended")
                .isGreaterThan(1);
    }

    @Test
    void anIdleDatabaseWritesNothing() {
        note("a", 1, noise(1));
        log.writeBatch();
        log.writeBatch();

        assertThat(blobs.from(1)).hasSize(1);
        assertThat(log.status().state()).isEqualTo(RecoveryLog.State.CURRENT);
    }

    @Test
    void aDatabaseThatIsOlderThanTheLogTakesNoWritesUntilItIsRecovered() {
        note("a", 1, noise(1));
        log.writeBatch();
        RecoveryLog stale = logOf(spare);
        stale.compareAtStart();

        assertThatThrownBy(stale::requireOpen).isInstanceOf(NetworkException.class);
        assertThatThrownBy(stale::writeBatch).hasMessageContaining("older than the log");
        assertThat(blobs.from(1)).hasSize(1);

        assertThat(recovered()).isEqualTo(notes(store.database));
        assertThatCode(stale::requireOpen).doesNotThrowAnyException();
    }

    @Test
    void aReplicaThatWritesNoBatchStillLearnsOfARefusal() {
        log.writeBatch();
        store.database
                .jdbc()
                .sql("UPDATE log_state SET refusal = 'found by another replica'")
                .update();

        log.followOtherReplica();

        assertThatThrownBy(log::requireOpen).isInstanceOf(NetworkException.class);
    }

    @Test
    void aDeadBlobStaysUntilTheLogHasRecordedItsDeath() {
        BlobCollector collector =
                new BlobCollector(store.database, store.content.holds(), store.blobs, Duration.ZERO, true);
        UUID id = store.put(noise(ContentWriter.INLINE_LIMIT_BYTES + 1));
        log.writeBatch();
        store.delete(id);

        collector.collect();
        assertThat(store.blobs.files()).hasSize(1);

        log.writeBatch();
        collector.collect();
        assertThat(store.blobs.files()).isEmpty();
    }

    @Test
    void aLogThatHasLostABlobIsRefusedAndThenStartsAgain() {
        IntStream.rangeClosed(0, SNAPSHOT_ROWS).forEach(id -> note("a", id, noise(id)));
        log.writeBatch();
        log.writeBatch();
        blobs.lose(1);
        assertThatThrownBy(this::recovered).hasMessage("blob 1 of the log has expired or been deleted");

        log.writeBatch();
        log.writeBatch();

        assertThat(recovered()).hasSize(SNAPSHOT_ROWS + 1).isEqualTo(notes(store.database));
    }

    private RecoveryLog logOf(Database database) {
        MasterKeyRotation rotation = new MasterKeyRotation(database, store.masterKeys, List.of());
        return new RecoveryLog(
                database,
                blobs,
                new LogWriter(database, blobs, store.masterKeys, rotation, SNAPSHOT_ROWS, Set.of()),
                Duration.ofSeconds(10));
    }

    private void note(String shelf, int id, byte[] body) {
        store.database.jdbc().sql("""
                INSERT INTO notes VALUES (?, ?, ?, ARRAY['x', NULL]) ON CONFLICT (shelf, id) DO UPDATE SET body = excluded.body
                """).param(shelf).param(id).param(body).update();
    }

    private List<String> recovered() {
        spare.jdbc().sql("DELETE FROM log_blobs").update();
        new LogRestorer(spare, blobs)
                .restore(
                        new LogRestorer.Hooks<>() {
                            @Override
                            public void beforeReplacing(JdbcClient jdbc) {}

                            @Override
                            public Instant afterReplacing(JdbcClient jdbc, Instant asOf) {
                                return asOf;
                            }
                        },
                        Duration.ZERO);
        return notes(spare);
    }

    private static List<String> notes(Database database) {
        return database.jdbc()
                .sql("SELECT notes::text FROM notes ORDER BY shelf, id")
                .query(String.class)
                .list();
    }

    @Test
    void theAlarmSoundsOnceAChangeHasWaitedThirtySeconds() {
        note("a", 1, noise(1));
        log.writeBatch();
        note("a", 2, noise(1));

        store.database
                .jdbc()
                .sql("UPDATE log_changes SET at = now() - interval '25 s'")
                .update();
        assertThat(log.status().alarm()).isNull();
        store.database
                .jdbc()
                .sql("UPDATE log_changes SET at = now() - interval '31 s'")
                .update();
        assertThat(log.status().alarm()).startsWith("The recovery log is 3");

        log.writeBatch();
        assertThat(log.status().alarm()).isNull();
    }

    @Test
    void aCleanStopLogsSmallObjectsThatWereNeverPacked() {
        log.writeBatch();
        UUID id = store.put(noise(1000));

        log.close();

        recovered();
        assertThat(store.masterKeys.decrypt(spare.jdbc()
                        .sql("SELECT sealed_bytes FROM extents WHERE content = ?")
                        .param(id)
                        .query(byte[].class)
                        .single()))
                .isEqualTo(noise(1000));
    }
}
