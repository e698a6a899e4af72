package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.http.ETagHeader;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.Numbers;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.Completion;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.wire.Checksums;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.util.EnumMap;
import java.util.Map;
import java.util.OptionalLong;

/** CompleteMultipartUpload. */
final class CompleteUpload {
    private static final int MAX_DOCUMENT_BYTES = 4 << 20;

    private final Backend backend;

    CompleteUpload(Backend backend) {
        this.backend = backend;
    }

    Response complete(S3Call call) {
        Version version = backend.store().uploads().complete(call.target(), call.uploadId(), () -> read(call));
        Content content = version.body();
        Xml result = Xml.element("CompleteMultipartUploadResult")
                .add("Location", call.request().urlOf(call.key()))
                .add("Bucket", call.bucket().name())
                .add("Key", call.key())
                .add("ETag", content.quotedEtag());
        if (content.checksum() != null) {
            Checksums.addTo(result, content.checksum())
                    .add("ChecksumType", content.checksum().type());
        }
        return ObjectHeaders.describe(call, version, XmlResponses.of(result));
    }

    private Completion read(S3Call call) {
        Fields headers = call.headers();
        String size = headers.get("x-amz-mp-object-size");
        Payload payload =
                call.payload(); // A checksum header here is the object's, so it is not checked against the body.
        try (HeapBudget.Share _ = backend.heap().takeForDocument(payload.body().declaredLength(), MAX_DOCUMENT_BYTES)) {
            Xml document = S3Call.document("CompleteMultipartUpload", payload.readAll(MAX_DOCUMENT_BYTES));
            return new Completion(
                    document.allowing("Part").children().stream()
                            .map(CompleteUpload::listedPart)
                            .toList(),
                    size == null
                            ? OptionalLong.empty()
                            : OptionalLong.of(Numbers.natural("x-amz-mp-object-size", size)),
                    Checksums.claimedIn(headers).orElse(null),
                    headers.get("x-amz-checksum-type"),
                    Preconditions.forWrite(headers));
        }
    }

    private static Completion.ListedPart listedPart(Xml part) {
        Map<Algorithm, String> checksums = new EnumMap<>(Algorithm.class);
        for (Algorithm algorithm : Algorithm.values()) {
            part.find(Checksums.element(algorithm))
                    .map(element -> element.text().strip())
                    .filter(value -> !value.isEmpty())
                    .ifPresent(value -> checksums.put(algorithm, value));
        }
        return new Completion.ListedPart(
                part.required("PartNumber").asNumber(),
                ETagHeader.bare(part.required("ETag").text()),
                checksums);
    }
}
