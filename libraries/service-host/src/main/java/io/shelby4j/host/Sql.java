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
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Schedulers;

/** Runs statements and waits for them, so it is for virtual threads, and refuses an event loop. */
public final class Sql {
    private static final Pattern PARAMETER = Pattern.compile("'[^']*'|\\?|\\$(\\d+)");
    private static final int MAX_REMEMBERED = 2000;
    private static final int MAX_DEFERRED = 8;
    private static final Map<String, Positional> translated = new ConcurrentHashMap<>();

    interface Use<A, T> {
        T apply(A resource) throws SQLException;
    }

    /** Lends a connection for the length of one statement. */
    interface Lender {
        <T> T lend(Use<Connection, T> statement) throws SQLException;
    }

    /** A statement as JDBC wants it, and which argument each of its question marks stands for. */
    private record Positional(String text, List<Integer> arguments) {
        List<@Nullable Object> values(@Nullable Object[] given) {
            List<@Nullable Object> values = new ArrayList<>();
            arguments.forEach(index -> values.add(given[index]));
            return values;
        }
    }

    private final Lender lender;
    private final boolean inTransaction;
    private final List<String> deferred = new ArrayList<>();
    private final List<@Nullable Object> deferredValues = new ArrayList<>();

    private boolean failed;

    Sql(Lender lender, boolean inTransaction) {
        this.lender = lender;
        this.inTransaction = inTransaction;
    }

    /** Runs a query whose parameters are {@code $1}, {@code $2} and so on. */
    public <T> List<T> list(String query, Function<Columns, T> read, @Nullable Object... arguments) {
        List<T> rows = new ArrayList<>();
        forEach(query, 0, row -> rows.add(read.apply(row)), arguments);
        return rows;
    }

    /** In a transaction, this holds only {@code fetchRows} rows at a time; 0 fetches all at once. */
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

    /** Whether the query gives any row. */
    public boolean any(String query, @Nullable Object... arguments) {
        return !list(query, _ -> true, arguments).isEmpty();
    }

    /** Returns the number of rows changed. */
    public long update(String text, @Nullable Object... arguments) {
        return run(text, arguments, statement -> statement.execute() ? 0 : statement.getLargeUpdateCount());
    }

    /**
     * For a change whose outcome is not needed. In a transaction it may wait to share a round trip with the changes after it
     * and with the commit, and then fails there.
     */
    public void defer(String text, @Nullable Object... arguments) {
        if (!inTransaction) {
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

    /** PostgreSQL would answer the commit of a failed transaction with a quiet rollback. */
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
        if (Schedulers.isInNonBlockingThread()) {
            throw new IllegalStateException("an event loop must not wait for the database");
        }
        try {
            return lender.lend(connection -> {
                try (PreparedStatement statement = connection.prepareStatement(text)) {
                    for (int i = 0; i < values.size(); i++) {
                        statement.setObject(i + 1, forDriver(values.get(i), connection));
                    }
                    return use.apply(statement);
                }
            });
        } catch (SQLException e) {
            failed = true;
            throw new DatabaseException(e);
        }
    }

    private static @Nullable Object forDriver(@Nullable Object argument, Connection connection) throws SQLException {
        return switch (argument) {
            case Instant instant -> instant.atOffset(ZoneOffset.UTC);
            case UUID[] ids -> connection.createArrayOf("uuid", ids);
            case Instant[] instants -> connection.createArrayOf("timestamptz", instants);
            case String[] texts -> connection.createArrayOf("text", texts);
            case null, default -> argument;
        };
    }

    private static Positional positional(String text) {
        return translated.size() < MAX_REMEMBERED ? translated.computeIfAbsent(text, Sql::translate) : translate(text);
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
