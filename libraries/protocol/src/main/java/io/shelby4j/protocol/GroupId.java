package io.shelby4j.protocol;

/** The number of a placement group. */
public record GroupId(long value) {
    @Override
    public String toString() {
        return Long.toString(value);
    }
}
