package io.shelby4j.protocol;

/** The number that the contract gives a registration. Never reused, even when a name is. */
public record BlobId(long value) {
    public BlobId {
        if (value < 0) {
            throw new IllegalArgumentException("a blob id cannot be negative: " + value);
        }
    }

    @Override
    public String toString() {
        return Long.toString(value);
    }
}
