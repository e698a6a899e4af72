package io.shelby4j.gateway.s3.wire;

import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.checksums.ChecksumPlan;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checksums as S3 writes them in headers and in XML. */
public final class Checksums {
    private Checksums() {}

    public static String header(Algorithm algorithm) {
        return "x-amz-checksum-" + algorithm.name().toLowerCase(Locale.ROOT);
    }

    public static String element(Algorithm algorithm) {
        return "Checksum" + algorithm.name();
    }

    /** The checksum that a request's headers or a form's fields claim, if any. */
    public static Optional<Checksum> claimedIn(Fields fields) {
        List<Checksum> claims = Stream.of(Algorithm.values())
                .filter(algorithm -> fields.has(header(algorithm)))
                .map(algorithm -> new Checksum(
                        algorithm, Checksum.Type.FULL_OBJECT, requireNonNull(fields.get(header(algorithm)))))
                .toList();
        if (claims.size() > 1) {
            throw ObjectError.InvalidRequest.because("A request can carry only one x-amz-checksum- header.");
        }
        return claims.stream().findFirst();
    }

    /** The checksum that a request to start a multipart upload asks for, if it asks for one. */
    public static @Nullable ChecksumPlan planIn(Fields headers) {
        String name = headers.get("x-amz-checksum-algorithm");
        String type = headers.get("x-amz-checksum-type");
        if (name == null && type != null) {
            throw ObjectError.InvalidRequest.because("x-amz-checksum-type needs x-amz-checksum-algorithm.");
        }
        return name == null ? null : ChecksumPlan.of(Algorithm.named(name), type);
    }

    public static Xml addTo(Xml parent, @Nullable Checksum checksum) {
        return checksum == null ? parent : parent.add(element(checksum.algorithm()), checksum.value());
    }

    public static Response addTo(Response response, @Nullable Checksum checksum) {
        return checksum == null
                ? response
                : response.header(header(checksum.algorithm()), checksum.value())
                        .header("x-amz-checksum-type", checksum.type());
    }
}
