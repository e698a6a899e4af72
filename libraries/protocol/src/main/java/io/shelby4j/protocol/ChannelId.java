package io.shelby4j.protocol;

/** The id that the contract assigns to a payment channel. Ids are never reused. */
public record ChannelId(long value) {
    @Override
    public String toString() {
        return Long.toUnsignedString(value);
    }
}
