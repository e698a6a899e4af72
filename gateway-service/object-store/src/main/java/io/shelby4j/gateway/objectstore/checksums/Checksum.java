package io.shelby4j.gateway.objectstore.checksums;

import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** @param value in base64; a composite one ends in a hyphen and the number of parts */
public record Checksum(Algorithm algorithm, Type type, String value) {
    public enum Type {
        FULL_OBJECT,
        /** The checksum of the parts' checksums. */
        COMPOSITE
    }

    public static Checksum of(Algorithm algorithm, byte[] value) {
        return new Checksum(algorithm, Type.FULL_OBJECT, Base64.getEncoder().encodeToString(value));
    }

    public byte[] toBytes() {
        return Base64.getDecoder().decode(value);
    }

    /** Reads what {@link #toString} wrote. */
    public static @Nullable Checksum parse(@Nullable String stored) {
        if (stored == null) {
            return null;
        }
        String[] fields = stored.split(":", 3);
        return new Checksum(Algorithm.valueOf(fields[0]), Type.valueOf(fields[1]), fields[2]);
    }

    @Override
    public String toString() {
        return algorithm + ":" + type + ":" + value;
    }
}
