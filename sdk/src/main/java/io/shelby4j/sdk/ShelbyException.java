package io.shelby4j.sdk;

/**
 * A call failed, for the reason that its {@link #kind} and message give. A refusal by the chain is a {@link
 * io.shelby4j.chain.ChainException} instead.
 */
public final class ShelbyException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public enum Kind {
        /** There is no such blob, or its upload was never finished. */
        NOT_FOUND,
        /** A different blob already has this name. */
        EXISTS,
        /** The call would exceed the spending limit. */
        OVER_LIMIT,
        /** No gateway gave a correct answer at an acceptable price. */
        UNAVAILABLE
    }

    private final Kind kind;

    ShelbyException(Kind kind, String message) {
        super(message);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }
}
