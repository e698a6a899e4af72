package io.shelby4j.gateway.objectstore.checksums;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The checksum that a multipart upload was started with. */
public record ChecksumPlan(Algorithm algorithm, Checksum.Type type) {
    /** @param type the name of a checksum type; if absent, the algorithm's default is used */
    public static ChecksumPlan of(Algorithm algorithm, @Nullable String type) {
        List<Checksum.Type> possible = switch (algorithm) {
            case CRC64NVME -> List.of(Checksum.Type.FULL_OBJECT);
            case CRC32, CRC32C -> List.of(Checksum.Type.COMPOSITE, Checksum.Type.FULL_OBJECT);
            case SHA1, SHA256 -> List.of(Checksum.Type.COMPOSITE);
        };
        return possible.stream()
                .filter(each -> type == null || each.name().equalsIgnoreCase(type))
                .findFirst()
                .map(chosen -> new ChecksumPlan(algorithm, chosen))
                .orElseThrow(() -> ObjectError.InvalidRequest.because(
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
