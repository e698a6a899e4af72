package io.shelby4j.host;

import io.r2dbc.spi.Readable;
import java.time.Instant;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One row of a query's result. */
public final class Columns {
    private final Readable row;

    Columns(Readable row) {
        this.row = row;
    }

    public <T> @Nullable T orNull(String column, Class<T> type) {
        return row.get(column, type);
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
