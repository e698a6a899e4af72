package io.shelby4j.gateway.objectstore.errors;

/** A request was refused. That is an answer for the client and not a fault, so the exception has no stack trace. */
public class RefusedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient ErrorCode error;

    protected RefusedException(ErrorCode error, String message) {
        super(message, null, false, false);
        this.error = error;
    }

    public ErrorCode error() {
        return error;
    }
}
