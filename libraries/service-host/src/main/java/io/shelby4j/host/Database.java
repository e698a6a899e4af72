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
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationState;
import org.jspecify.annotations.Nullable;

/**
 * Connections to PostgreSQL. Reactive code takes {@link #connections()}, which are R2DBC. Sequential code on a virtual
 * thread takes {@link #sql()} or a {@link #transaction}, which are JDBC: waiting on R2DBC costs two changes of thread for
 * each statement, and those bound the rate of small objects. Either pool opens connections only as they are needed.
 */
public final class Database implements AutoCloseable {
    private static final Duration CONNECTION_WAIT = Duration.ofSeconds(30);

    private final DatabaseSettings settings;
    private final ConnectionPool pool;
    private final HikariDataSource blocking = new HikariDataSource();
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
        this.pool = new ConnectionPool(ConnectionPoolConfiguration.builder(ConnectionFactories.get(options.build()))
                .initialSize(1)
                .maxSize(settings.maxConnections())
                .maxAcquireTime(CONNECTION_WAIT)
                .build());
        blocking.setJdbcUrl("jdbc:" + settings.url());
        blocking.setUsername(settings.user());
        blocking.setPassword(settings.password());
        blocking.addDataSourceProperty(
                "options",
                session.entrySet().stream()
                        .map(setting -> "-c " + setting.getKey() + "=" + setting.getValue())
                        .collect(Collectors.joining(" ")));
        blocking.addDataSourceProperty("tcpKeepAlive", "true");
        blocking.addDataSourceProperty("prepareThreshold", "1");
        blocking.setMinimumIdle(0);
        blocking.setMaximumPoolSize(settings.maxConnections());
        blocking.setConnectionTimeout(CONNECTION_WAIT.toMillis());
        this.autoCommit = new Sql(this::borrow, false);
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
        return pool;
    }

    /** For a connection that is kept, and whose session must end when it is closed. */
    public ConnectionFactory unpooled() {
        return pool.unwrap();
    }

    /** Runs each statement in a transaction of its own. */
    public Sql sql() {
        return autoCommit;
    }

    /** Commits what {@code work} did, or rolls it back if it throws. The isolation is read committed. */
    public <T extends @Nullable Object> T transaction(Function<Sql, T> work) {
        // The pool rolls back a transaction that is still open.
        try (Connection connection = blocking.getConnection()) {
            connection.setAutoCommit(false);
            Sql sql = new Sql(
                    new Sql.Lender() {
                        @Override
                        public <R> R lend(Sql.Use<Connection, R> statement) throws SQLException {
                            return statement.apply(connection);
                        }
                    },
                    true);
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

    /** Does the work unless another user of the database is doing work of this name. A crash frees the name at once. */
    public void exclusively(String name, Runnable work) {
        inTransaction(sql -> {
            if (sql.any("SELECT WHERE pg_try_advisory_xact_lock(hashtext($1))", name)) {
                work.run();
            }
        });
    }

    /** Waits until nobody is doing work of this name {@link #exclusively}, and keeps the name for the transaction. */
    public static void awaitTurn(Sql transaction, String name) {
        transaction.any("SELECT pg_advisory_xact_lock(hashtext($1))", name);
    }

    private <T> T borrow(Sql.Use<Connection, T> statement) throws SQLException {
        try (Connection connection = blocking.getConnection()) {
            return statement.apply(connection);
        }
    }

    @Override
    public void close() {
        blocking.close();
        pool.dispose();
    }
}
