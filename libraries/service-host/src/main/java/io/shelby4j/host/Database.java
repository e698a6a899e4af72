package io.shelby4j.host;

import com.zaxxer.hikari.HikariDataSource;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryOptions;
import io.r2dbc.spi.Option;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationState;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import reactor.core.scheduler.Schedulers;

/**
 * A service's two pools of connections to PostgreSQL. Both open connections only when they are needed.
 *
 * <p>Reactive code uses the R2DBC pool, {@link #connections()}. Sequential code on a virtual thread uses the JDBC pool,
 * through {@link #jdbc()} or {@link #jdbcTransaction}. Blocking on R2DBC instead would cost two thread switches for
 * each statement, which limits the rate of small objects.
 */
public final class Database implements AutoCloseable {
    private static final Duration CONNECTION_WAIT = Duration.ofSeconds(30);

    private final DatabaseSettings settings;
    private final ConnectionPool r2dbcPool;
    private final HikariDataSource jdbcPool = new HikariDataSource();
    private final Sql autoCommit;

    public Database(DatabaseSettings settings) {
        this(settings, Map.of());
    }

    /** @param session PostgreSQL settings for every connection, such as its search path */
    public Database(DatabaseSettings settings, Map<String, String> session) {
        this.settings = settings;
        ConnectionFactoryOptions.Builder options = ConnectionFactoryOptions.parse("r2dbc:" + settings.url())
                .mutate()
                .option(ConnectionFactoryOptions.USER, settings.user())
                .option(Option.valueOf("options"), session)
                .option(Option.valueOf("autodetectExtensions"), false);
        if (settings.password() != null) {
            options.option(ConnectionFactoryOptions.PASSWORD, settings.password());
        }
        this.r2dbcPool =
                new ConnectionPool(ConnectionPoolConfiguration.builder(ConnectionFactories.get(options.build()))
                        .initialSize(1)
                        .maxSize(settings.maxConnections())
                        .maxAcquireTime(CONNECTION_WAIT)
                        .build());
        jdbcPool.setJdbcUrl("jdbc:" + settings.url());
        jdbcPool.setUsername(settings.user());
        jdbcPool.setPassword(settings.password());
        jdbcPool.addDataSourceProperty(
                "options",
                session.entrySet().stream()
                        .map(setting -> "-c " + setting.getKey() + "=" + setting.getValue())
                        .collect(Collectors.joining(" ")));
        jdbcPool.addDataSourceProperty("tcpKeepAlive", "true");
        jdbcPool.addDataSourceProperty("prepareThreshold", "1");
        jdbcPool.setMinimumIdle(0);
        jdbcPool.setMaximumPoolSize(settings.maxConnections());
        jdbcPool.setConnectionTimeout(CONNECTION_WAIT.toMillis());
        this.autoCommit = new Sql(this::connect, null);
    }

    /** Brings a schema up to date from the migrations at {@code db/<schema>} on the class path. */
    public void migrate(String schema) {
        Flyway flyway = Flyway.configure(Database.class.getClassLoader())
                .dataSource("jdbc:" + settings.url(), settings.user(), settings.password())
                .schemas(schema)
                .locations("classpath:db/" + schema)
                .failOnMissingLocations(true)
                .load();
        for (MigrationInfo applied : flyway.info().applied()) {
            if (applied.getState() == MigrationState.FUTURE_SUCCESS
                    || applied.getState() == MigrationState.FUTURE_FAILED) {
                throw new IllegalStateException("the schema " + schema + " has version " + applied.getVersion()
                        + ", from a later release; run that release");
            }
        }
        flyway.migrate();
    }

    public ConnectionFactory connections() {
        return r2dbcPool;
    }

    /** Returns a source of connections outside the pool. Closing one ends its session and releases its locks. */
    public ConnectionFactory unpooled() {
        return r2dbcPool.unwrap();
    }

    /**
     * Returns a client that commits each statement by itself. It never joins a transaction that the calling thread has
     * open. Failures are thrown as {@link DatabaseException}.
     */
    public JdbcClient jdbc() {
        return autoCommit.jdbc();
    }

    /** Like {@link #transaction}, with a {@link JdbcClient} whose statements all belong to the transaction. */
    public <T extends @Nullable Object> T jdbcTransaction(Function<JdbcClient, T> work) {
        return this.<T>transaction(sql -> work.apply(sql.jdbc()));
    }

    public void inJdbcTransaction(Consumer<JdbcClient> work) {
        inTransaction(sql -> work.accept(sql.jdbc()));
    }

    /** Returns an {@link Sql} that commits each statement by itself. */
    public Sql sql() {
        return autoCommit;
    }

    /** Runs {@code work} in a read-committed transaction, which commits if it returns and rolls back if it throws. */
    public <T extends @Nullable Object> T transaction(Function<Sql, T> work) {
        // If the work throws, the pool rolls the transaction back when the connection is closed.
        try (Connection connection = connect()) {
            connection.setAutoCommit(false);
            Sql sql = new Sql(this::connect, connection);
            T result = work.apply(sql);
            sql.commit();
            return result;
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    public void inTransaction(Consumer<Sql> work) {
        transaction(sql -> {
            work.accept(sql);
            return true;
        });
    }

    /**
     * Runs the work while holding the database-wide lock of this name, or does nothing if the lock is taken. A crash
     * releases the lock. This is only a lock: for a job that replicas should run on one schedule, use {@link
     * Worker#shared}.
     */
    public void exclusively(String name, Runnable work) {
        inJdbcTransaction(transaction -> {
            if (tryLock(transaction, name)) {
                work.run();
            }
        });
    }

    static boolean tryLock(JdbcClient transaction, String name) {
        return transaction
                .sql("SELECT pg_try_advisory_xact_lock(hashtext(?))")
                .param(name)
                .query(Boolean.class)
                .single();
    }

    /**
     * Waits for the lock of this name, and holds it until the transaction ends. Meanwhile no work of this name runs
     * {@link #exclusively}, and no round of a {@linkplain Worker#shared shared worker} of this name runs.
     */
    public static void awaitTurn(Sql transaction, String name) {
        awaitTurn(transaction.jdbc(), name);
    }

    public static void awaitTurn(JdbcClient transaction, String name) {
        transaction
                .sql("SELECT pg_advisory_xact_lock(hashtext(?))")
                .param(name)
                .query()
                .listOfRows();
    }

    DataSource dataSource() {
        return jdbcPool;
    }

    private Connection connect() {
        refuseEventLoop();
        try {
            return jdbcPool.getConnection();
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    static void refuseEventLoop() {
        if (Schedulers.isInNonBlockingThread()) {
            throw new IllegalStateException("an event loop must not wait for the database");
        }
    }

    @Override
    public void close() {
        jdbcPool.close();
        r2dbcPool.dispose();
    }
}
