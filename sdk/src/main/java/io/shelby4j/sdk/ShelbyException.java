package io.shelby4j.sdk;

/** A call failed for a reason that its message gives. A refusal by the chain is a {@link io.shelby4j.chain.ChainException}. */
public final class ShelbyException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public enum Kind {
        /** There is no such blob, or its upload was never finished. */
        NOT_FOUND,
        /** The name is taken by other bytes. */
        EXISTS,
        /** It would pass the spending limit. */
        OVER_LIMIT,
        /** No gateway could do it honestly and at an acceptable price. */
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
