package io.shelby4j.host;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.Readable;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/** Runs statements and waits for them, so it is for virtual threads; Reactor refuses it on an event loop. */
public final class Sql {
    /** Lends a connection for the length of one statement. */
    interface Lender {
        Flux<Object> lend(Function<Connection, Flux<Object>> statement);
    }

    private final Lender lender;

    Sql(Lender lender) {
        this.lender = lender;
    }

    /** Runs a query whose parameters are {@code $1}, {@code $2} and so on. */
    public <T> List<T> list(String query, Function<Columns, T> read, @Nullable Object... arguments) {
        return run(query, arguments, result -> result.map((Readable row) -> read.apply(new Columns(row))));
    }

    public <T> Optional<T> first(String query, Function<Columns, T> read, @Nullable Object... arguments) {
        return list(query, read, arguments).stream().findFirst();
    }

    /** Whether the query gives any row. */
    public boolean any(String query, @Nullable Object... arguments) {
        return !list(query, _ -> true, arguments).isEmpty();
    }

    /** Returns the number of rows changed. */
    public long update(String statement, @Nullable Object... arguments) {
        return run(statement, arguments, Result::getRowsUpdated).stream()
                .mapToLong(Long::longValue)
                .sum();
    }

    @SuppressWarnings("unchecked") // The lender passes through what it is given.
    private <T> List<T> run(String text, @Nullable Object[] arguments, Function<Result, Publisher<T>> consume) {
        Flux<Object> rows = lender.lend(connection -> {
            Statement statement = connection.createStatement(text);
            for (int i = 0; i < arguments.length; i++) {
                Object argument = arguments[i];
                if (argument == null) {
                    statement.bindNull(i, Object.class);
                } else {
                    statement.bind(i, argument);
                }
            }
            return Flux.from(statement.execute()).concatMap(consume);
        });
        return (List<T>) Objects.requireNonNull(rows.collectList().block());
    }
}
