package io.shelby4j.chain;

/** The chain could not be asked, or would not do what was asked. */
public class ChainException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public ChainException(String message) {
        super(message);
    }

    public ChainException(String message, Throwable cause) {
        super(message, cause);
    }
}
