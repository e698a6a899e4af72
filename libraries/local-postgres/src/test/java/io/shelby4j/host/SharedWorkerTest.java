package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.shelby4j.postgres.LocalPostgres;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Each replica has its own connection pool and {@link Workers}. The tests fire the timers themselves. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SharedWorkerTest {
    private static final String JOB = "job";
    private static final Duration HOUR = Duration.ofHours(1);

    private static LocalPostgres postgres;
    private static Database database;

    private final List<Database> pools = new ArrayList<>();
    private final AtomicInteger rounds = new AtomicInteger();
    private final AtomicInteger skips = new AtomicInteger();
    private final CompletableFuture<Void> slowRoundStarted = new CompletableFuture<>();
    private final CompletableFuture<Void> slowRoundMayEnd = new CompletableFuture<>();

    private record Replica(Database database, Workers workers, MeterRegistry meters) {
        Duration tick() {
            return workers.tick(JOB);
        }

        Workers.Status status() {
            return workers.status(JOB);
        }

        double failingGauge() {
            return meters.get("shelby.worker.failing").gauge().value();
        }
    }

    @BeforeAll
    static void start(@TempDir Path folder) {
        postgres = LocalPostgres.start(folder);
        database = new Database(postgres.settings());
        execute("""
                CREATE TABLE worker_schedule (
                    name text PRIMARY KEY, lock_until timestamp NOT NULL, locked_at timestamp NOT NULL, locked_by text NOT NULL)
                """);
    }

    @AfterAll
    static void stop() {
        database.close();
        postgres.close();
    }

    @AfterEach
    void reset() {
        slowRoundMayEnd.complete(null);
        pools.forEach(Database::close);
        awaitTurn();
        execute("DELETE FROM worker_schedule");
    }

    @Test
    void tenReplicasRunAnHourlyJobOnceAnHour() {
        List<Replica> replicas = Stream.generate(() -> replica(HOUR, rounds::incrementAndGet))
                .limit(10)
                .toList();

        Parallel.forEach(replicas, 10, Replica::tick);
        replicas.forEach(Replica::tick);
        assertThat(rounds).hasValue(1);
        assertThat(skips).hasValue(19);

        advanceSchedule(Duration.ofMinutes(50));
        replicas.forEach(Replica::tick);
        assertThat(rounds).hasValue(1);

        advanceSchedule(Duration.ofMinutes(10));
        replicas.forEach(Replica::tick);
        assertThat(rounds).hasValue(2);
        assertThat(replicas.stream()
                        .mapToLong(replica -> replica.status().rounds())
                        .sum())
                .isEqualTo(2);
    }

    @Test
    void unsharedWorkerRunsOnEveryReplica() {
        for (int i = 0; i < 3; i++) {
            new Workers(List.of(new Worker(JOB, HOUR, rounds::incrementAndGet)), false, new SimpleMeterRegistry())
                    .tick(JOB);
        }

        assertThat(rounds).hasValue(3);
    }

    @Test
    void roundThatOutlastsItsPauseIsNotOverlapped() {
        CompletableFuture<Void> slow = startSlowRound(replica(HOUR, this::slowRound));
        Replica other = replica(HOUR, rounds::incrementAndGet);
        advanceSchedule(Duration.ofDays(1));

        other.tick();
        database.exclusively(JOB, rounds::incrementAndGet);

        assertThat(rounds).hasValue(0);
        slowRoundMayEnd.complete(null);
        slow.join();
    }

    @Test
    void anotherReplicaTakesOverWithinSecondsOfACrash() {
        Replica crashing = replica(HOUR, this::slowRound);
        Replica survivor = replica(HOUR, rounds::incrementAndGet);
        var _ = startSlowRound(crashing);
        assertThat(survivor.tick()).isEqualTo(Duration.ofSeconds(10));
        assertThat(rounds).hasValue(0);

        crashing.database().close();
        awaitTurn();

        assertThat(survivor.tick()).isEqualTo(HOUR);
        assertThat(rounds).hasValue(1);
    }

    @Test
    void manualRoundIgnoresTheScheduleButWaitsForARunningRound() {
        var _ = startSlowRound(replica(HOUR, this::slowRound));
        Replica other = replica(HOUR, rounds::incrementAndGet);

        CompletableFuture<Void> manual = inBackground(() -> other.workers().runOnce(JOB));
        while (!manual.isDone() && !someoneWaitsForTheLock()) {
            Thread.onSpinWait();
        }
        assertThat(rounds).hasValue(0);
        slowRoundMayEnd.complete(null);
        manual.join();
        other.workers().runOnce(JOB);

        assertThat(rounds).hasValue(2);
    }

    @Test
    void awaitTurnKeepsRoundsOutUntilItsTransactionEnds() {
        Replica replica = replica(HOUR, rounds::incrementAndGet);

        database.inTransaction(sql -> {
            Database.awaitTurn(sql, JOB);
            replica.tick();
            assertThat(rounds).hasValue(0);
        });
        replica.tick();

        assertThat(rounds).hasValue(1);
    }

    @Test
    void failureIsReportedUntilALaterRoundSucceedsSomewhere() {
        // The failure is at once older than this pause, so only the lack of a later success keeps it reported.
        Replica faulty = replica(Duration.ofNanos(1), SharedWorkerTest::fail);
        Replica healthy = replica(HOUR, this::slowRound);
        faulty.tick();

        CompletableFuture<Void> retry = startSlowRound(healthy);
        faulty.tick();
        assertThat(faulty.status().lastFailure()).isEqualTo("no room");
        assertThat(faulty.failingGauge()).isOne();

        slowRoundMayEnd.complete(null);
        retry.join();
        faulty.tick();
        assertThat(faulty.failingGauge()).isZero();
        assertThat(faulty.status().rounds()).isOne();
        assertThat(faulty.status().failures()).isOne();
    }

    @Test
    void earlierSuccessDoesNotHideALaterFailure() {
        replica(HOUR, rounds::incrementAndGet).tick();
        Replica faulty = replica(HOUR, SharedWorkerTest::fail);
        assertThatThrownBy(() -> faulty.workers().runOnce(JOB)).hasMessage("no room");

        faulty.tick();

        assertThat(skips).hasValue(1);
        assertThat(faulty.failingGauge()).isOne();
    }

    @Test
    void errorIsReportedAndLeavesTheRoundToAnotherReplica() {
        Replica broken = replica(HOUR, () -> {
            throw new StackOverflowError("too deep");
        });

        assertThat(broken.tick()).isEqualTo(HOUR);
        replica(HOUR, rounds::incrementAndGet).tick();

        assertThat(broken.status().lastFailure()).isEqualTo("java.lang.StackOverflowError: too deep");
        assertThat(broken.failingGauge()).isOne();
        assertThat(rounds).hasValue(1);
    }

    private Replica replica(Duration pause, Runnable round) {
        Database pool = new Database(postgres.settings());
        pools.add(pool);
        MeterRegistry meters = new SimpleMeterRegistry();
        Worker worker = Worker.shared(pool, JOB, pause, round).whenSkipped(skips::incrementAndGet);
        return new Replica(pool, new Workers(List.of(worker), false, meters), meters);
    }

    private void slowRound() {
        slowRoundStarted.complete(null);
        slowRoundMayEnd.join();
    }

    private CompletableFuture<Void> startSlowRound(Replica replica) {
        CompletableFuture<Void> tick = inBackground(replica::tick);
        slowRoundStarted.join();
        return tick;
    }

    private static void fail() {
        throw new IllegalStateException("no room");
    }

    private static CompletableFuture<Void> inBackground(Runnable work) {
        return CompletableFuture.runAsync(work, Thread::startVirtualThread);
    }

    private static void awaitTurn() {
        database.inJdbcTransaction(transaction -> Database.awaitTurn(transaction, JOB));
    }

    private static boolean someoneWaitsForTheLock() {
        return database.jdbc()
                .sql("SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted)")
                .query(Boolean.class)
                .single();
    }

    /** Has the same effect on the schedule as letting this much time pass. */
    private static void advanceSchedule(Duration time) {
        execute("UPDATE worker_schedule SET lock_until = lock_until - interval '" + time + "'");
    }

    private static void execute(String statement) {
        database.jdbc().sql(statement).update();
    }
}
