package io.shelby4j.host;

import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryOptions;
import io.r2dbc.spi.Option;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.flywaydb.core.Flyway;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * A pool of R2DBC connections to PostgreSQL. Reactive code takes {@link #connections()}; sequential code on a virtual
 * thread takes {@link #sql()} or a {@link #transaction}.
 */
public final class Database implements AutoCloseable {
    private static final Duration CONNECTION_WAIT = Duration.ofSeconds(30);

    private final DatabaseSettings settings;
    private final ConnectionPool pool;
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
        this.autoCommit = new Sql(work -> Flux.usingWhen(pool.create(), work, Connection::close));
    }

    /** Brings a schema up to date from the migrations at {@code db/<schema>} on the class path. */
    public void migrate(String schema) {
        Flyway.configure(Database.class.getClassLoader())
                .dataSource("jdbc:" + settings.url(), settings.user(), settings.password())
                .schemas(schema)
                .locations("classpath:db/" + schema)
                .failOnMissingLocations(true)
                .ignoreMigrationPatterns(new String[0]) // A schema from a later release is refused, not guessed at.
                .load()
                .migrate();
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
        Connection connection = Objects.requireNonNull(pool.create().block());
        try {
            Mono.from(connection.beginTransaction()).block();
            T result = work.apply(new Sql(statement -> statement.apply(connection)));
            Mono.from(connection.commitTransaction()).block();
            return result;
        } finally {
            // The pool rolls back a transaction that is still open.
            Mono.from(connection.close()).onErrorComplete().subscribe();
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

    @Override
    public void close() {
        pool.dispose();
    }
}
