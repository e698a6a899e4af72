package io.shelby4j.gateway.objectstore.checksums;

import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The checksum that a multipart upload was started with. */
public record ChecksumPlan(Algorithm algorithm, Checksum.Type type) {
    public static @Nullable ChecksumPlan requestedIn(Fields headers) {
        String name = headers.get("x-amz-checksum-algorithm");
        String type = headers.get("x-amz-checksum-type");
        if (name == null) {
            if (type != null) {
                throw S3Error.InvalidRequest.because("x-amz-checksum-type needs x-amz-checksum-algorithm.");
            }
            return null;
        }
        Algorithm algorithm = Algorithm.named(name);
        List<Checksum.Type> possible = switch (algorithm) {
            case CRC64NVME -> List.of(Checksum.Type.FULL_OBJECT);
            case CRC32, CRC32C -> List.of(Checksum.Type.COMPOSITE, Checksum.Type.FULL_OBJECT);
            case SHA1, SHA256 -> List.of(Checksum.Type.COMPOSITE);
        };
        return possible.stream()
                .filter(each -> type == null || each.name().equalsIgnoreCase(type))
                .findFirst()
                .map(chosen -> new ChecksumPlan(algorithm, chosen))
                .orElseThrow(() -> S3Error.InvalidRequest.because(
                        "The checksum types of " + algorithm + " are " + possible + "."));
    }

    /** The object's checksum, from each part's checksum and size. */
    public Checksum combine(List<Checksum> parts, List<Long> sizes) {
        if (type == Checksum.Type.COMPOSITE) {
            Algorithm.Running running = algorithm.start();
            parts.stream().map(Checksum::toBytes).forEach(part -> running.update(part, 0, part.length));
            return new Checksum(
                    algorithm, type, Checksum.of(algorithm, running.finish()).value() + "-" + parts.size());
        }
        byte[] joined = algorithm.start().finish();
        for (int i = 0; i < parts.size(); i++) {
            joined = algorithm.join(joined, parts.get(i).toBytes(), sizes.get(i));
        }
        return Checksum.of(algorithm, joined);
    }

    /** Reads what {@link #toString} wrote. */
    public static @Nullable ChecksumPlan parse(@Nullable String stored) {
        if (stored == null) {
            return null;
        }
        String[] fields = stored.split(":", 2);
        return new ChecksumPlan(Algorithm.valueOf(fields[0]), Checksum.Type.valueOf(fields[1]));
    }

    @Override
    public String toString() {
        return algorithm + ":" + type;
    }
}
