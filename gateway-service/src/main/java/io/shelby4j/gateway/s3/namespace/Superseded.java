package io.shelby4j.gateway.s3.namespace;

/** A version was replaced or deleted between being found and being read. The request starts again. */
public final class Superseded extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Superseded() {
        super(null, null, false, false);
    }
}
