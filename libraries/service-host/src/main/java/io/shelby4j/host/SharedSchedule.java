package io.shelby4j.host;

import java.time.Duration;
import java.time.Instant;
import net.javacrumbs.shedlock.core.LockConfiguration;
import net.javacrumbs.shedlock.provider.jdbctemplate.JdbcTemplateLockProvider;
import net.javacrumbs.shedlock.provider.sql.DatabaseProduct;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * Decides which replica runs the next round of a {@linkplain Worker#shared shared worker}, and when. It combines two
 * mechanisms, because neither is enough alone.
 *
 * <ul>
 *   <li>A PostgreSQL advisory lock is held during a round. It has no time limit, so a slow round is never overlapped,
 *       and it is released as soon as the connection of a crashed replica closes.
 *   <li>A ShedLock lease is taken after a successful round, and lasts for the worker's pause, by the database's clock. A
 *       round is due when there is no lease. A round that fails or crashes leaves no lease, so another replica tries
 *       soon, and one faulty replica cannot stop the job.
 * </ul>
 *
 * <p>The leases are in this table, which the service's migrations must create on its search path:
 *
 * <pre>{@code
 * CREATE TABLE worker_schedule (
 *     name text PRIMARY KEY, lock_until timestamp NOT NULL, locked_at timestamp NOT NULL, locked_by text NOT NULL);
 * }</pre>
 */
final class SharedSchedule {
    private static final String TABLE = "worker_schedule";

    enum Trigger {
        /** The worker's timer. The round runs only if it is due and no other replica is running one. */
        TIMER,

        /** An operator or a test. The round always runs, after any round that another replica is running. */
        MANUAL
    }

    enum Outcome {
        RAN,
        /** A round succeeded on some replica less than one pause ago. */
        NOT_DUE,
        /** Another replica holds the lock, and the result of its round is not known yet. */
        LOCKED
    }

    private final Database database;
    private final String name;
    private final Duration pause;

    SharedSchedule(Database database, String name, Duration pause) {
        this.database = database;
        this.name = name;
        this.pause = pause;
    }

    Outcome run(Trigger trigger, Runnable round) {
        return database.jdbcTransaction(transaction -> {
            if (trigger == Trigger.MANUAL) {
                Database.awaitTurn(transaction, name);
            } else if (!Database.tryLock(transaction, name)) {
                return Outcome.LOCKED;
            }
            // A lease of no length shows whether the round is due, and leaves it due if this replica crashes.
            if (trigger == Trigger.TIMER && !tryLease(Duration.ZERO)) {
                return Outcome.NOT_DUE;
            }
            round.run();
            // After an extra round the earlier lease may still be running. It then stays as it is.
            tryLease(pause);
            return Outcome.RAN;
        });
    }

    /**
     * The lease is never unlocked; it expires. A provider remembers which rows it has inserted, and would refuse forever
     * if one were deleted, so each call uses a new provider.
     */
    private boolean tryLease(Duration length) {
        return new JdbcTemplateLockProvider(JdbcTemplateLockProvider.Configuration.builder()
                        .withJdbcTemplate(new JdbcTemplate(database.dataSource()))
                        .withTableName(TABLE)
                        .withDatabaseProduct(DatabaseProduct.POSTGRES_SQL)
                        .usingDbTime()
                        .build())
                .lock(new LockConfiguration(Instant.now(), name, length, length))
                .isPresent();
    }
}
