package io.shelby4j.gateway.objectstore.identity;

/** A change to a user or a key conflicts with what already exists. */
public final class ConflictException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public ConflictException(String message) {
        super(message);
    }
}
