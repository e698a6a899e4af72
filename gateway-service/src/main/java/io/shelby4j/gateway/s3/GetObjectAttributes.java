package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.Dates;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.List;
import java.util.stream.Stream;

/** GetObjectAttributes. */
final class GetObjectAttributes {
    private static final List<String> KNOWN = List.of("ETag", "Checksum", "ObjectParts", "StorageClass", "ObjectSize");

    private final Namespace namespace;

    GetObjectAttributes(Namespace namespace) {
        this.namespace = namespace;
    }

    S3Response get(Call call) {
        Version version = call.require(Action.GetObject, namespace.view(call.bucket(), call.key()), call.versionId());
        Encryption.forReading(call.headers(), version.attributes());
        List<String> asked = Stream.of(requireNonNullElse(call.headers().get("x-amz-object-attributes"), "")
                        .split(","))
                .map(String::strip)
                .toList();
        if (!KNOWN.containsAll(asked)) {
            throw S3Error.InvalidArgument.because("x-amz-object-attributes lists some of " + KNOWN + ".");
        }
        Content content = version.body();
        Checksum checksum = asked.contains("Checksum") ? content.checksum() : null;
        return S3Response.xml(Xml.element("GetObjectAttributesResponse")
                        .add("ETag", asked.contains("ETag") ? content.etag() : null)
                        .add(
                                checksum == null
                                        ? null
                                        : Xml.element("Checksum")
                                                .add(
                                                        checksum.algorithm().element(),
                                                        checksum.value().replaceFirst("-\\d+$", ""))
                                                .add("ChecksumType", checksum.type()))
                        .add(
                                asked.contains("ObjectParts") && content.partCount() > 0
                                        ? parts(call.headers(), content)
                                        : null)
                        .add("StorageClass", asked.contains("StorageClass") ? "STANDARD" : null)
                        .add("ObjectSize", asked.contains("ObjectSize") ? content.size() : null))
                .header("Last-Modified", Dates.http(version.modifiedAt()))
                .header("x-amz-version-id", call.shownId(version));
    }

    private Xml parts(Fields headers, Content content) {
        return Multipart.addPage(
                Xml.element("ObjectParts").add("PartsCount", content.partCount()),
                namespace,
                content.id(),
                headers.get("x-amz-part-number-marker"),
                headers.get("x-amz-max-parts"),
                part -> Xml.element("Part"));
    }
}
