package io.shelby4j.gateway.blobstore.providers;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.ValidationDepth;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.move.Sha3;
import java.time.Duration;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * This replica's voucher key. Each replica holds a numbered lock in PostgreSQL for as long as it runs, derives a key
 * from the number, and opens its own channels under that key. So no two replicas sign for one channel, and a replica
 * that starts after a crash takes over the channels of the one that crashed.
 */
public final class ReplicaVoucherKey implements AutoCloseable {
    private static final Duration DATABASE_LIMIT = Duration.ofSeconds(30);

    /** The name of a second lock on the same connection, which a replica of release 0.1.0 does not take. */
    private static final String READS_OPEN_BLOBS = "reads open blobs";

    private final ConnectionFactory database;
    private final AccountKey account;
    private @Nullable Connection holder;
    private int number;

    /** @param database must give connections that are not pooled, because closing one has to release its lock */
    public ReplicaVoucherKey(ConnectionFactory database, AccountKey account) {
        this.database = database;
        this.account = account;
    }

    /**
     * Takes a numbered lock if this replica has none, or lost it with its connection, and returns the key for that
     * number.
     */
    public synchronized AccountKey hold() {
        if (holder == null || !isAlive(holder)) {
            close();
            Connection connection = requireNonNull(Mono.from(database.create()).block(DATABASE_LIMIT));
            try {
                Flux.from(connection
                                .createStatement("select pg_advisory_lock_shared(hashtext($1), 0)")
                                .bind(0, READS_OPEN_BLOBS)
                                .execute())
                        .concatMap(Result::getRowsUpdated)
                        .blockLast(DATABASE_LIMIT);
                if (!tryLock(connection, number)) {
                    number = IntStream.iterate(0, next -> next + 1)
                            .filter(candidate -> tryLock(connection, candidate))
                            .findFirst()
                            .orElseThrow();
                }
                holder = connection;
            } catch (RuntimeException e) {
                release(connection);
                throw e;
            }
        }
        // Ed25519 signatures are deterministic, and this one is never revealed, so it can serve as a secret seed.
        return AccountKey.fromSeed(Sha3.of(account.sign(("shelby4j::voucher-key::v1 " + number).getBytes(US_ASCII))));
    }

    /** Whether every running replica is of a release that can read open blobs. An older one cannot start on this schema. */
    public boolean allReplicasReadOpenBlobs(JdbcClient jdbc) {
        return jdbc.sql("""
                        WITH held AS (
                            SELECT pid, classid FROM pg_locks JOIN pg_database ON pg_database.oid = database
                            WHERE locktype = 'advisory' AND objsubid = 2 AND granted AND datname = current_database())
                        SELECT NOT EXISTS (
                            SELECT pid FROM held WHERE classid = hashtext(?)::oid
                            EXCEPT SELECT pid FROM held WHERE classid = hashtext(?)::oid)
                        """)
                .params(lockName(), READS_OPEN_BLOBS)
                .query(Boolean.class)
                .single();
    }

    private String lockName() {
        return "lane " + account.address();
    }

    private static boolean isAlive(Connection connection) {
        return Boolean.TRUE.equals(Mono.from(connection.validate(ValidationDepth.REMOTE))
                .timeout(DATABASE_LIMIT)
                .onErrorReturn(false)
                .block());
    }

    private boolean tryLock(Connection connection, int candidate) {
        return Boolean.TRUE.equals(Flux.from(connection
                        .createStatement("select pg_try_advisory_lock(hashtext($1), $2)")
                        .bind(0, lockName())
                        .bind(1, candidate)
                        .execute())
                .concatMap(result -> result.map(row -> Boolean.TRUE.equals(row.get(0, Boolean.class))))
                .blockLast(DATABASE_LIMIT));
    }

    private static void release(Connection connection) {
        Mono.from(connection.close()).timeout(DATABASE_LIMIT).onErrorComplete().block();
    }

    @Override
    public synchronized void close() {
        if (holder != null) {
            release(holder);
            holder = null;
        }
    }
}
