package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.http.HeapBudget;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.checksums.ChecksumPlan;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.KeyEdit;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.Numbers;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** CompleteMultipartUpload. The parts stay where they are; only rows change. */
final class CompleteUpload {
    private static final long MIN_PART_BYTES = 5 << 20;
    private static final int MAX_DOCUMENT_BYTES = 4 << 20;

    private final Namespace namespace;

    private final HeapBudget heap;

    CompleteUpload(Backend backend) {
        this.namespace = backend.namespace();
        this.heap = backend.heap();
    }

    S3Response complete(Call call) {
        Multipart.findWritable(call, namespace.view(call.bucket(), call.key()));
        Payload payload = call.payload(); // Without a checksum: a header for one is the object's, not this body's.
        try (HeapBudget.Share _ = heap.takeForDocument(payload.declaredLength(), MAX_DOCUMENT_BYTES)) {
            return complete(call, payload.readAll(MAX_DOCUMENT_BYTES));
        }
    }

    private S3Response complete(Call call, byte[] body) {
        List<Xml> listed =
                Call.document("CompleteMultipartUpload", body).allowing("Part").children();
        if (listed.isEmpty()) {
            throw S3Error.MalformedXML.because("At least one part must be listed.");
        }
        Version version = namespace.edit(call.bucket(), call.key(), edit -> {
            String id = call.request().query("uploadId", "");
            return edit.upload(id)
                    .map(upload -> join(call, edit, upload, listed))
                    .orElseGet(() -> repeated(edit, id, listed));
        });
        Content content = version.body();
        Xml result = Xml.element("CompleteMultipartUploadResult")
                .add("Location", call.request().urlOf(call.key()))
                .add("Bucket", call.bucket().name())
                .add("Key", call.key())
                .add("ETag", content.quotedEtag());
        if (content.checksum() != null) {
            content.checksum()
                    .addTo(result)
                    .add("ChecksumType", content.checksum().type());
        }
        return NewObject.describe(call, version, S3Response.xml(result));
    }

    private static Version join(Call call, KeyEdit edit, Upload upload, List<Xml> listed) {
        Map<Integer, Part> uploaded = new HashMap<>();
        edit.parts(upload.content()).forEach(part -> uploaded.put(part.number(), part));
        List<Part> parts = takeListed(listed, uploaded);
        if (parts.subList(0, parts.size() - 1).stream().anyMatch(part -> part.size() < MIN_PART_BYTES)) {
            throw S3Error.EntityTooSmall.because("Every part but the last must have at least 5 MiB.");
        }
        long size = parts.stream().mapToLong(Part::size).sum();
        String expectedSize = call.headers().get("x-amz-mp-object-size");
        if (expectedSize != null && Numbers.natural("x-amz-mp-object-size", expectedSize) != size) {
            throw S3Error.InvalidRequest.because("The parts add up to " + size + " bytes, not " + expectedSize + ".");
        }
        Content content = new Content(
                upload.content(),
                size,
                etag(parts.stream().map(Part::etag).toList()),
                parts.size(),
                checksum(call.headers(), upload, parts));
        Preconditions.requireForWrite(call.headers(), edit);
        return edit.complete(
                upload, content, List.copyOf(uploaded.keySet()), ObjectLock.withDefault(edit, upload.attributes()));
    }

    /** A client that missed the answer asks again, and must be told that it succeeded. */
    private static Version repeated(KeyEdit edit, String uploadId, List<Xml> listed) {
        return edit.completedFrom(uploadId)
                .filter(version -> edit.parts(version.body().id()).stream()
                        .map(Part::etag)
                        .toList()
                        .equals(listed.stream()
                                .map(part ->
                                        Preconditions.bare(part.required("ETag").text()))
                                .toList()))
                .orElseThrow(S3Error.NoSuchUpload::exception);
    }

    /** Moves the listed parts out of {@code uploaded}, which is left with the unused ones. */
    private static List<Part> takeListed(List<Xml> listed, Map<Integer, Part> uploaded) {
        List<Long> numbers = listed.stream()
                .map(part -> part.required("PartNumber").asNumber())
                .toList();
        if (!numbers.equals(numbers.stream().sorted().distinct().toList())) {
            throw S3Error.InvalidPartOrder.exception();
        }
        List<Part> parts = new ArrayList<>();
        for (int i = 0; i < listed.size(); i++) {
            Part part = uploaded.remove(Math.clamp(numbers.get(i), 0, Part.MAX_NUMBER + 1));
            if (part == null || !describes(listed.get(i), part)) {
                throw S3Error.InvalidPart.because(
                        "Part " + numbers.get(i) + " was not uploaded, or has another ETag or checksum.");
            }
            parts.add(part);
        }
        return parts;
    }

    private static boolean describes(Xml listed, Part part) {
        Checksum actual = part.checksum();
        return Preconditions.bare(listed.required("ETag").text()).equals(part.etag())
                && Stream.of(Algorithm.values()).allMatch(algorithm -> {
                    String claimed = requireNonNullElse(listed.textOf(algorithm.element()), "")
                            .strip();
                    return claimed.isEmpty()
                            || (actual != null
                                    && actual.algorithm() == algorithm
                                    && actual.value().equals(claimed));
                });
    }

    private static String etag(List<String> partEtags) {
        return HexFormat.of()
                        .formatHex(Crypto.digest("MD5").digest(HexFormat.of().parseHex(String.join("", partEtags))))
                + "-" + partEtags.size();
    }

    private static @Nullable Checksum checksum(Fields headers, Upload upload, List<Part> parts) {
        ChecksumPlan plan = upload.checksumPlan();
        Optional<Checksum> claimed = Checksum.claimedIn(headers);
        String type = headers.get("x-amz-checksum-type");
        if (claimed.isPresent()
                && (plan == null || plan.algorithm() != claimed.get().algorithm())) {
            throw S3Error.InvalidRequest.because("The upload was not started with the checksum "
                    + claimed.get().algorithm() + ".");
        }
        if (plan == null) {
            return null;
        }
        if (type != null && !type.equalsIgnoreCase(plan.type().name())) {
            throw S3Error.InvalidRequest.because("The upload was started with the checksum type " + plan.type() + ".");
        }
        Checksum combined = plan.combine(
                parts.stream().map(part -> requireNonNull(part.checksum())).toList(),
                parts.stream().map(Part::size).toList());
        if (claimed.filter(claim -> !List.of(claim.value(), claim.value() + "-" + parts.size())
                        .contains(combined.value()))
                .isPresent()) {
            throw S3Error.BadDigest.because(
                    "The parts do not add up to the " + plan.algorithm() + " checksum that was sent.");
        }
        return combined;
    }
}
