package io.shelby4j.gateway.objectstore;

import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.checksums.ChecksumPlan;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.KeyEdit;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A request to complete a multipart upload. Its size, checksum and checksum type are the client's claims about the whole
 * object, and are checked if they are present.
 */
public record Completion(
        List<ListedPart> parts,
        OptionalLong size,
        @Nullable Checksum checksum,
        @Nullable String checksumType,
        WriteCondition condition) {
    private static final long MIN_PART_BYTES = 5 << 20;

    /** @param checksums what the client says the part's checksum is, by algorithm */
    public record ListedPart(long number, String etag, Map<Algorithm, String> checksums) {
        boolean describes(Part part) {
            Checksum actual = part.checksum();
            return etag.equals(part.etag())
                    && (checksums.isEmpty()
                            || (actual != null && checksums.equals(Map.of(actual.algorithm(), actual.value()))));
        }
    }

    public Completion {
        if (parts.isEmpty()) {
            throw ObjectError.MalformedXML.because("At least one part must be listed.");
        }
    }

    /** Whether this request lists exactly these parts. */
    boolean lists(List<Part> stored) {
        return stored.stream()
                .map(Part::etag)
                .toList()
                .equals(parts.stream().map(ListedPart::etag).toList());
    }

    Version apply(KeyEdit edit, Upload upload) {
        Map<Integer, Part> uploaded = new HashMap<>();
        edit.parts(upload.content()).forEach(part -> uploaded.put(part.number(), part));
        List<Part> chosen = takeListed(uploaded);
        if (chosen.subList(0, chosen.size() - 1).stream().anyMatch(part -> part.size() < MIN_PART_BYTES)) {
            throw ObjectError.EntityTooSmall.because("Every part but the last must have at least 5 MiB.");
        }
        long total = chosen.stream().mapToLong(Part::size).sum();
        if (size.orElse(total) != total) {
            throw ObjectError.InvalidRequest.because(
                    "The parts add up to " + total + " bytes, not " + size.getAsLong() + ".");
        }
        Content content = new Content(
                upload.content(), total, etagOf(chosen), chosen.size(), checksumOf(chosen, upload.checksumPlan()));
        condition.require(edit);
        return edit.complete(
                upload, content, List.copyOf(uploaded.keySet()), ObjectLock.withDefault(edit, upload.attributes()));
    }

    /** Moves the listed parts out of {@code uploaded}, which is left with the unused ones. */
    private List<Part> takeListed(Map<Integer, Part> uploaded) {
        List<Long> numbers = parts.stream().map(ListedPart::number).toList();
        if (!numbers.equals(numbers.stream().sorted().distinct().toList())) {
            throw ObjectError.InvalidPartOrder.exception();
        }
        List<Part> chosen = new ArrayList<>();
        for (ListedPart listed : parts) {
            Part part = uploaded.remove(Math.clamp(listed.number(), 0, Part.MAX_NUMBER + 1));
            if (part == null || !listed.describes(part)) {
                throw ObjectError.InvalidPart.because(
                        "Part " + listed.number() + " was not uploaded, or has another ETag or checksum.");
            }
            chosen.add(part);
        }
        return chosen;
    }

    /** The MD5 of the parts' MD5s, and the number of parts. */
    private static String etagOf(List<Part> chosen) {
        byte[] joined = HexFormat.of().parseHex(chosen.stream().map(Part::etag).collect(Collectors.joining()));
        return HexFormat.of().formatHex(Crypto.digest("MD5").digest(joined)) + "-" + chosen.size();
    }

    private @Nullable Checksum checksumOf(List<Part> chosen, @Nullable ChecksumPlan plan) {
        if (checksum != null && (plan == null || plan.algorithm() != checksum.algorithm())) {
            throw ObjectError.InvalidRequest.because(
                    "The upload was not started with the checksum " + checksum.algorithm() + ".");
        }
        if (plan == null) {
            return null;
        }
        if (checksumType != null && !checksumType.equalsIgnoreCase(plan.type().name())) {
            throw ObjectError.InvalidRequest.because(
                    "The upload was started with the checksum type " + plan.type() + ".");
        }
        Checksum combined = plan.combine(
                chosen.stream().map(part -> requireNonNull(part.checksum())).toList(),
                chosen.stream().map(Part::size).toList());
        if (checksum != null
                && !List.of(checksum.value(), checksum.value() + "-" + chosen.size())
                        .contains(combined.value())) {
            throw ObjectError.BadDigest.because(
                    "The parts do not add up to the " + plan.algorithm() + " checksum that was sent.");
        }
        return combined;
    }
}
