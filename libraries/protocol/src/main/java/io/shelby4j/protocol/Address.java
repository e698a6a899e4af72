package io.shelby4j.protocol;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An Aptos account address. Prints as {@code 0x} and 64 hex digits. */
public final class Address implements Comparable<Address> {
    public static final int BYTES = 32;
    private static final Pattern TEXT = Pattern.compile("(0[xX])?[0-9a-fA-F]{1,64}");

    private final byte[] bytes;

    private Address(byte[] bytes) {
        this.bytes = bytes;
    }

    public static Address of(byte[] bytes) {
        if (bytes.length != BYTES) {
            throw new IllegalArgumentException("an address has " + BYTES + " bytes, not " + bytes.length);
        }
        return new Address(bytes.clone());
    }

    /** Reads hex with or without {@code 0x}. Nodes drop leading zeros, so short forms are accepted. */
    public static Address of(String text) {
        if (!TEXT.matcher(text).matches()) {
            throw new IllegalArgumentException("'" + text + "' is not an address: expected 0x and up to 64 hex digits");
        }
        String digits = text.regionMatches(true, 0, "0x", 0, 2) ? text.substring(2) : text;
        return new Address(HexFormat.of().parseHex("0".repeat(2 * BYTES - digits.length()) + digits));
    }

    public byte[] toBytes() {
        return bytes.clone();
    }

    /** The first digits, for messages. */
    public String brief() {
        return "0x" + HexFormat.of().formatHex(bytes, 0, 4) + "…";
    }

    @Override
    public int compareTo(Address other) {
        return Arrays.compareUnsigned(bytes, other.bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Address address && Arrays.equals(bytes, address.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return "0x" + HexFormat.of().formatHex(bytes);
    }
}
