package io.shelby4j.host;

import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One row of the result of an {@link Sql} query. Like {@code Sql}, it is only for the gateway's request paths. */
public final class Columns {
    private final ResultSet row;

    Columns(ResultSet row) {
        this.row = row;
    }

    public <T> @Nullable T orNull(String column, Class<T> type) {
        try {
            return type.cast(
                    switch (row.getObject(column)) {
                        case null -> null;
                        case Timestamp time -> time.toInstant();
                        case Array array -> array.getArray();
                        case Number number when type == Long.class -> number.longValue();
                        case Number number when type == Integer.class -> Math.toIntExact(number.longValue());
                        case Number number when type == Double.class -> number.doubleValue();
                        case Object other -> other;
                    });
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    public <T> T get(String column, Class<T> type) {
        return Objects.requireNonNull(orNull(column, type), column);
    }

    public String text(String column) {
        return get(column, String.class);
    }

    public byte[] bytes(String column) {
        return get(column, byte[].class);
    }

    public long number(String column) {
        return get(column, Long.class);
    }

    public int integer(String column) {
        return get(column, Integer.class);
    }

    public boolean flag(String column) {
        return get(column, Boolean.class);
    }

    public Instant instant(String column) {
        return get(column, Instant.class);
    }

    public UUID uuid(String column) {
        return get(column, UUID.class);
    }
}
