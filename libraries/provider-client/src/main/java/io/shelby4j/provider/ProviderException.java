package io.shelby4j.provider;

import java.util.stream.Stream;

/**
 * A provider failed a request. The provider throws it, it travels as an HTTP status, and the client throws it again.
 */
public final class ProviderException extends RuntimeException {
    private static final long serialVersionUID = 1;

    static final int MAX_TEXT_LENGTH = 300;

    public enum Reason {
        BAD_REQUEST(400),
        /** The read could not be paid for. */
        UNPAID(402),
        FORBIDDEN(403),
        /** The provider does not have these chunks. */
        MISSING(404),
        /** The chunks that the provider was sent are incomplete, or do not match the blob's root. */
        MISMATCH(409),
        /** The provider answered with bytes or a signature that fail verification. */
        WRONG_ANSWER(502),
        UNAVAILABLE(503),
        FULL(507);

        private final int status;

        Reason(int status) {
            this.status = status;
        }

        public int status() {
            return status;
        }

        private static Reason ofStatus(int status) {
            return Stream.of(values())
                    .filter(reason -> reason.status == status)
                    .findFirst()
                    .orElse(UNAVAILABLE);
        }
    }

    private final Reason reason;

    public ProviderException(Reason reason, String message) {
        super(message, null, false, false);
        this.reason = reason;
    }

    /** Rebuilds a provider's refusal. Its text is untrusted, so it is shortened and made safe to log. */
    public static ProviderException ofAnswer(int status, String text) {
        return new ProviderException(
                Reason.ofStatus(status),
                text.substring(0, Math.min(text.length(), MAX_TEXT_LENGTH))
                        .replaceAll("\\p{Cntrl}", " ")
                        .strip());
    }

    public Reason reason() {
        return reason;
    }
}
