package io.shelby4j.protocol;

/** The number that the contract gives a payment channel. None is given twice. */
public record ChannelId(long value) {
    @Override
    public String toString() {
        return Long.toUnsignedString(value);
    }
}
