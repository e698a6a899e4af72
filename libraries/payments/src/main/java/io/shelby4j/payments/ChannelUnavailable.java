package io.shelby4j.payments;

/** A purchase was not made, because its channel could not be opened, topped up, or agreed with the payee. */
public final class ChannelUnavailable extends RuntimeException {
    private static final long serialVersionUID = 1;

    ChannelUnavailable(Throwable cause) {
        super(String.valueOf(cause.getMessage()), null, false, false);
    }
}
