package io.shelby4j.gateway.blobstore.providers;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ValidationDepth;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.move.Sha3;
import java.time.Duration;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * This replica's voucher key. Each replica holds a numbered lock in PostgreSQL for as long as it lives, derives a key
 * from the number, and has channels of its own under that key. So no two sign for one channel, and one that starts
 * after a crash takes over the channels of the one that died.
 */
public final class ReplicaVoucherKey implements AutoCloseable {
    private static final Duration DATABASE_LIMIT = Duration.ofSeconds(30);

    private final ConnectionFactory database;
    private final AccountKey account;
    private @Nullable Connection holder;
    private int number;

    /** @param database gives connections that are not pooled: closing one must free its lock */
    public ReplicaVoucherKey(ConnectionFactory database, AccountKey account) {
        this.database = database;
        this.account = account;
    }

    /** Takes a lane if this replica has none, or has lost its lock with a connection, and returns the lane's key. */
    public synchronized AccountKey hold() {
        if (holder == null || !isAlive(holder)) {
            close();
            Connection connection = requireNonNull(Mono.from(database.create()).block(DATABASE_LIMIT));
            try {
                if (!tryLock(connection, number)) {
                    number = IntStream.iterate(0, next -> next + 1)
                            .filter(lane -> tryLock(connection, lane))
                            .findFirst()
                            .orElseThrow();
                }
                holder = connection;
            } catch (RuntimeException e) {
                release(connection);
                throw e;
            }
        }
        // Ed25519 signs deterministically, and this signature is never shown.
        return AccountKey.fromSeed(Sha3.of(account.sign(("shelby4j::voucher-key::v1 " + number).getBytes(US_ASCII))));
    }

    private static boolean isAlive(Connection connection) {
        return Boolean.TRUE.equals(Mono.from(connection.validate(ValidationDepth.REMOTE))
                .timeout(DATABASE_LIMIT)
                .onErrorReturn(false)
                .block());
    }

    private boolean tryLock(Connection connection, int lane) {
        return Boolean.TRUE.equals(Flux.from(connection
                        .createStatement("select pg_try_advisory_lock(hashtext($1), $2)")
                        .bind(0, "lane " + account.address())
                        .bind(1, lane)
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
