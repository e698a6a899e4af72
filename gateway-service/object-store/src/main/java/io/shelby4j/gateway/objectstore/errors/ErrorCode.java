package io.shelby4j.gateway.objectstore.errors;

/** A reason for refusing a request, with a name that programs can rely on. */
public interface ErrorCode {
    /** The class of error, from which an API chooses its status. */
    enum Kind {
        INVALID,
        DENIED,
        NOT_FOUND,
        NOT_ALLOWED,
        CONFLICT,
        LENGTH_REQUIRED,
        PRECONDITION_FAILED,
        OUT_OF_RANGE,
        INTERNAL,
        NOT_IMPLEMENTED,
        UNAVAILABLE,
        FULL
    }

    String name();

    Kind kind();

    String defaultMessage();

    default RefusedException exception() {
        return because(defaultMessage());
    }

    default RefusedException because(String reason) {
        return new RefusedException(this, reason);
    }
}
