package io.shelby4j.gateway.objectstore.checksums;

import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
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

    /** The checksum that a request's headers or a form's fields claim, if any. */
    public static Optional<Checksum> claimedIn(Fields fields) {
        List<Checksum> claims = Stream.of(Algorithm.values())
                .filter(algorithm -> fields.has(algorithm.header()))
                .map(algorithm ->
                        new Checksum(algorithm, Type.FULL_OBJECT, requireNonNull(fields.get(algorithm.header()))))
                .toList();
        if (claims.size() > 1) {
            throw S3Error.InvalidRequest.because("A request can carry only one x-amz-checksum- header.");
        }
        return claims.stream().findFirst();
    }

    public byte[] toBytes() {
        return Base64.getDecoder().decode(value);
    }

    public Xml addTo(Xml parent) {
        return parent.add(algorithm.element(), value);
    }

    public S3Response addTo(S3Response response) {
        return response.header(algorithm.header(), value).header("x-amz-checksum-type", type);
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
