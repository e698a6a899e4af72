package io.shelby4j.gateway.objectstore.identity;

/** A change to users or keys that what is already there does not allow. */
public final class ConflictException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public ConflictException(String message) {
        super(message);
    }
}
