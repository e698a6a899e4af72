package io.shelby4j.host;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Runs statements for the gateway's request paths. All other code uses {@link Database#jdbc()}.
 *
 * <p>This class exists beside Spring's {@link JdbcClient} because of {@link #defer}, which sends several different
 * statements and the commit in one round trip. {@code JdbcClient} cannot do that, and round trips limit the rate at
 * which small objects are written.
 *
 * <p>Its methods block, so they are for virtual threads, and they refuse to run on an event loop.
 */
public final class Sql {
    private static final Pattern PARAMETER = Pattern.compile("'[^']*'|\\?|\\$(\\d+)");
    private static final int MAX_CACHED_STATEMENTS = 2000;
    private static final int MAX_DEFERRED = 8;
    private static final Map<String, Positional> translated = new ConcurrentHashMap<>();

    private interface Use<A, T> {
        T apply(A resource) throws SQLException;
    }

    /** A statement with JDBC's {@code ?} placeholders, and the index of the argument that each one stands for. */
    private record Positional(String text, List<Integer> arguments) {
        List<@Nullable Object> values(@Nullable Object[] given) {
            List<@Nullable Object> values = new ArrayList<>();
            arguments.forEach(index -> values.add(given[index]));
            return values;
        }
    }

    private final Supplier<Connection> pool;

    /** The connection of this transaction, or null if each statement commits by itself. */
    private final @Nullable Connection transaction;

    private final List<String> deferred = new ArrayList<>();
    private final List<@Nullable Object> deferredValues = new ArrayList<>();

    private boolean failed;

    private @Nullable JdbcClient jdbc;

    Sql(Supplier<Connection> pool, @Nullable Connection transaction) {
        this.pool = pool;
        this.transaction = transaction;
    }

    /**
     * Returns a client whose statements belong to the same transaction as this object's, if there is one. Deferred
     * statements are sent before each of the client's, so all statements run in the order in which they were written.
     */
    public JdbcClient jdbc() {
        if (jdbc == null) {
            Connection connection = transaction;
            jdbc = connection == null
                    ? JdbcClients.autoCommit(pool)
                    : JdbcClients.inTransaction(
                            () -> {
                                Database.refuseEventLoop();
                                flush();
                                return connection;
                            },
                            this::fail);
        }
        return jdbc;
    }

    /** Runs a query whose parameters are {@code $1}, {@code $2} and so on. */
    public <T> List<T> list(String query, Function<Columns, T> read, @Nullable Object... arguments) {
        List<T> rows = new ArrayList<>();
        forEach(query, 0, row -> rows.add(read.apply(row)), arguments);
        return rows;
    }

    /**
     * Passes each row to {@code read}. In a transaction, only {@code fetchRows} rows are in memory at a time; 0 fetches
     * all rows at once.
     */
    public void forEach(String query, int fetchRows, Consumer<Columns> read, @Nullable Object... arguments) {
        run(query, arguments, statement -> {
            statement.setFetchSize(fetchRows);
            if (statement.execute()) {
                ResultSet result = statement.getResultSet();
                Columns row = new Columns(result);
                while (result.next()) {
                    read.accept(row);
                }
            }
            return true;
        });
    }

    public <T> Optional<T> first(String query, Function<Columns, T> read, @Nullable Object... arguments) {
        return list(query, read, arguments).stream().findFirst();
    }

    /** Returns whether the query finds any row. */
    public boolean any(String query, @Nullable Object... arguments) {
        return !list(query, _ -> true, arguments).isEmpty();
    }

    /** Returns the number of rows changed. */
    public long update(String text, @Nullable Object... arguments) {
        return run(text, arguments, statement -> statement.execute() ? 0 : statement.getLargeUpdateCount());
    }

    /**
     * Runs a statement whose result is not needed. In a transaction, the statement may be held back and sent in one
     * round trip with later deferred statements and the commit. Its failure is then thrown by the call that sends it.
     */
    public void defer(String text, @Nullable Object... arguments) {
        if (transaction == null) {
            update(text, arguments);
            return;
        }
        Positional positional = positional(text);
        deferred.add(positional.text());
        deferredValues.addAll(positional.values(arguments));
        if (deferred.size() == MAX_DEFERRED) {
            flush();
        }
    }

    /** Refuses to commit after a failed statement, because PostgreSQL would roll back without reporting an error. */
    void commit() {
        if (failed) {
            throw new IllegalStateException("a transaction cannot commit after one of its statements has failed");
        }
        deferred.add("COMMIT");
        flush();
    }

    private void flush() {
        if (!deferred.isEmpty()) {
            String all = String.join(";", deferred);
            List<@Nullable Object> values = new ArrayList<>(deferredValues);
            deferred.clear();
            deferredValues.clear();
            send(all, values, PreparedStatement::execute);
        }
    }

    private <T> T run(String text, @Nullable Object[] arguments, Use<PreparedStatement, T> use) {
        flush();
        Positional positional = positional(text);
        return send(positional.text(), positional.values(arguments), use);
    }

    private <T> T send(String text, List<@Nullable Object> values, Use<PreparedStatement, T> use) {
        Database.refuseEventLoop();
        try {
            if (transaction != null) {
                return execute(transaction, text, values, use);
            }
            try (Connection connection = pool.get()) {
                return execute(connection, text, values, use);
            }
        } catch (SQLException e) {
            throw fail(e);
        }
    }

    private static <T> T execute(
            Connection connection, String text, List<@Nullable Object> values, Use<PreparedStatement, T> use)
            throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(text)) {
            for (int i = 0; i < values.size(); i++) {
                statement.setObject(i + 1, forDriver(values.get(i), connection));
            }
            return use.apply(statement);
        }
    }

    private DatabaseException fail(SQLException cause) {
        failed = true;
        return new DatabaseException(cause);
    }

    static @Nullable Object forDriver(@Nullable Object argument, Connection connection) throws SQLException {
        return switch (argument) {
            case Instant instant -> instant.atOffset(ZoneOffset.UTC);
            case UUID[] ids -> connection.createArrayOf("uuid", ids);
            case Instant[] instants -> connection.createArrayOf("timestamptz", instants);
            case String[] texts -> connection.createArrayOf("text", texts);
            case null, default -> argument;
        };
    }

    private static Positional positional(String text) {
        return translated.size() < MAX_CACHED_STATEMENTS
                ? translated.computeIfAbsent(text, Sql::translate)
                : translate(text);
    }

    private static Positional translate(String text) {
        List<Integer> arguments = new ArrayList<>();
        String marked = PARAMETER.matcher(text).replaceAll(found -> {
            if (found.group(1) == null) {
                return found.group().equals("?") ? "??" : Matcher.quoteReplacement(found.group());
            }
            arguments.add(Integer.parseInt(found.group(1)) - 1);
            return "?";
        });
        return new Positional(marked, List.copyOf(arguments));
    }
}
