package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.HttpDates;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.ReadableObject;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.Checksums;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.util.List;
import java.util.stream.Stream;

/** GetObjectAttributes. */
final class GetObjectAttributes {
    private static final List<String> KNOWN = List.of("ETag", "Checksum", "ObjectParts", "StorageClass", "ObjectSize");

    private final Backend backend;

    GetObjectAttributes(Backend backend) {
        this.backend = backend;
    }

    Response get(S3Call call) {
        return backend.store().reader().get(call.target(), call.versionId(), object -> describe(call, object));
    }

    private static Response describe(S3Call call, ReadableObject object) {
        Version version = object.version();
        version.attributes().requireKey(EncryptionHeaders.forReading(call.headers()));
        List<String> asked = Stream.of(requireNonNullElse(call.headers().get("x-amz-object-attributes"), "")
                        .split(","))
                .map(String::strip)
                .toList();
        if (!KNOWN.containsAll(asked)) {
            throw ObjectError.InvalidArgument.because("x-amz-object-attributes lists some of " + KNOWN + ".");
        }
        Content content = version.body();
        Xml result = Xml.element("GetObjectAttributesResponse")
                .add("ETag", asked.contains("ETag") ? content.etag() : null)
                .add(asked.contains("Checksum") && content.checksum() != null ? checksum(content.checksum()) : null)
                .add(asked.contains("ObjectParts") && content.partCount() > 0 ? parts(call.headers(), object) : null)
                .add("StorageClass", asked.contains("StorageClass") ? "STANDARD" : null)
                .add("ObjectSize", asked.contains("ObjectSize") ? content.size() : null);
        return call.withVersionId(
                version, XmlResponses.of(result).header("Last-Modified", HttpDates.format(version.modifiedAt())));
    }

    /** Here, unlike elsewhere, a composite checksum is given without its number of parts. */
    private static Xml checksum(Checksum checksum) {
        return Xml.element("Checksum")
                .add(Checksums.element(checksum.algorithm()), checksum.value().replaceFirst("-\\d+$", ""))
                .add("ChecksumType", checksum.type());
    }

    private static Xml parts(Fields headers, ReadableObject object) {
        PartPage page = PartPage.parse(headers.get("x-amz-part-number-marker"), headers.get("x-amz-max-parts"));
        return page.addTo(
                Xml.element("ObjectParts")
                        .add("PartsCount", object.version().body().partCount()),
                object.partsAfter(page.after(), page.toFetch()),
                _ -> Xml.element("Part"));
    }
}
