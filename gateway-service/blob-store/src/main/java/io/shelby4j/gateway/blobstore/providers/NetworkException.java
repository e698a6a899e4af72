package io.shelby4j.gateway.blobstore.providers;

import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The network cannot do what was asked at the moment. No data was lost, and the request can be tried again. */
public final class NetworkException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public enum Kind {
        UNAVAILABLE,
        /** The providers have no room. */
        FULL,
        /** This gateway has more to do than its memory allows. */
        OVERLOADED
    }

    private final Kind kind;

    public NetworkException(String message) {
        this(Kind.UNAVAILABLE, message);
    }

    public NetworkException(Kind kind, String message) {
        super(message);
        this.kind = kind;
    }

    /** Reports that too few slots answered. The message counts the failures by reason. */
    public static NetworkException tooFew(String what, int needed, Map<Slot, ProviderException> failures) {
        boolean full = failures.values().stream().anyMatch(failure -> failure.reason() == Reason.FULL);
        String reasons = failures.values().stream()
                .map(failure -> failure.reason().name().toLowerCase(Locale.ROOT).replace('_', ' '))
                .collect(Collectors.groupingBy(reason -> reason, TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .map(each -> each.getValue() + " " + each.getKey())
                .collect(Collectors.joining(", "));
        return new NetworkException(
                full ? Kind.FULL : Kind.UNAVAILABLE,
                "%s%s needs %d of its 16 providers, and %d failed (%s)"
                        .formatted(full ? "Storage is full: " : "", what, needed, failures.size(), reasons));
    }

    public Kind kind() {
        return kind;
    }
}
