package io.shelby4j.host;

import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import org.springframework.dao.DataAccessException;

/** A JDBC statement failed, or no connection could be opened for it. */
public final class DatabaseException extends DataAccessException {
    private static final long serialVersionUID = 1;

    public enum Kind {
        /** A unique key, a foreign key or a check constraint was violated. */
        CONSTRAINT,
        /** A string parameter contained a NUL character, which PostgreSQL cannot store. */
        NOT_TEXT,
        DEADLOCK,
        DISK_FULL,
        /** Every connection of the pool stayed in use for as long as the caller could wait. */
        BUSY,
        UNAVAILABLE,
        OTHER
    }

    private final Kind kind;

    DatabaseException(SQLException cause) {
        super(cause.getMessage(), cause);
        this.kind = kindOf(cause);
    }

    public Kind kind() {
        return kind;
    }

    private static Kind kindOf(SQLException failure) {
        String state = failure.getSQLState();
        if (state == null) {
            return failure instanceof SQLTransientConnectionException ? Kind.BUSY : Kind.UNAVAILABLE;
        }
        return switch (state.substring(0, 2)) {
            case "22" -> state.equals("22021") ? Kind.NOT_TEXT : Kind.OTHER;
            case "23" -> Kind.CONSTRAINT;
            case "40" -> Kind.DEADLOCK;
            case "53" -> state.equals("53100") ? Kind.DISK_FULL : Kind.UNAVAILABLE;
            case "08", "57", "58" -> Kind.UNAVAILABLE;
            default -> Kind.OTHER;
        };
    }
}
