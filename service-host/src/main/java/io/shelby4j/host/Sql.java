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
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Schedulers;

/** Runs statements and waits for them, so it is for virtual threads, and refuses an event loop. */
public final class Sql {
    private static final Pattern PARAMETER = Pattern.compile("'[^']*'|\\?|\\$(\\d+)");
    private static final int MAX_REMEMBERED = 2000;
    private static final Map<String, Positional> translated = new ConcurrentHashMap<>();

    interface Use<A, T> {
        T apply(A resource) throws SQLException;
    }

    /** Lends a connection for the length of one statement. */
    interface Lender {
        <T> T lend(Use<Connection, T> statement) throws SQLException;
    }

    /** A statement as JDBC wants it, and which argument each of its question marks stands for. */
    private record Positional(String text, List<Integer> arguments) {}

    private final Lender lender;

    Sql(Lender lender) {
        this.lender = lender;
    }

    /** Runs a query whose parameters are {@code $1}, {@code $2} and so on. */
    public <T> List<T> list(String query, Function<Columns, T> read, @Nullable Object... arguments) {
        return run(query, arguments, statement -> {
            List<T> rows = new ArrayList<>();
            if (statement.execute()) {
                ResultSet result = statement.getResultSet();
                Columns row = new Columns(result);
                while (result.next()) {
                    rows.add(read.apply(row));
                }
            }
            return rows;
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

    private <T> T run(String text, @Nullable Object[] arguments, Use<PreparedStatement, T> use) {
        if (Schedulers.isInNonBlockingThread()) {
            throw new IllegalStateException("an event loop must not wait for the database");
        }
        Positional positional =
                translated.size() < MAX_REMEMBERED ? translated.computeIfAbsent(text, Sql::translate) : translate(text);
        try {
            return lender.lend(connection -> {
                try (PreparedStatement statement = connection.prepareStatement(positional.text())) {
                    for (int i = 0; i < positional.arguments().size(); i++) {
                        statement.setObject(
                                i + 1,
                                forDriver(arguments[positional.arguments().get(i)], connection));
                    }
                    return use.apply(statement);
                }
            });
        } catch (SQLException e) {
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
