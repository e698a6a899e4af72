package io.shelby4j.gateway.objectstore.namespace;

/** A version was replaced or deleted between being found and being read, so the key must be looked up again. */
public final class VersionChangedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public VersionChangedException() {
        super(null, null, false, false);
    }
}
