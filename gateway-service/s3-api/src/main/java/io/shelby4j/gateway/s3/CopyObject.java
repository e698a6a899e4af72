package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.RangeHeader;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.NewObject;
import io.shelby4j.gateway.objectstore.ObjectCopier;
import io.shelby4j.gateway.objectstore.ObjectStore;
import io.shelby4j.gateway.objectstore.WritableUpload;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Span;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.Checksums;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** CopyObject and UploadPartCopy. */
final class CopyObject {

    private final Backend backend;

    CopyObject(Backend backend) {
        this.backend = backend;
    }

    Response copy(S3Call call) {
        ObjectStore store = backend.store();
        CopySource named = CopySource.parse(call, store);
        return named.copyWith(store, call.headers(), source -> {
            NewObject object = ObjectHeaders.parse(call, backend.acls());
            ObjectCopier.Options options = options(call.headers());
            if (named.isLatestVersionOf(call.target()) && !changesAnything(call.headers(), source, options)) {
                throw ObjectError.InvalidRequest.because(
                        "A copy of an object onto itself must change its metadata or encryption.");
            }
            Version version =
                    store.copier().copy(source, call.target(), object, Preconditions.forWrite(call.headers()), options);
            Content copy = version.body();
            return ObjectHeaders.describe(
                    call,
                    version,
                    result("CopyObjectResult", version.modifiedAt(), copy.quotedEtag(), copy.checksum()));
        });
    }

    Response copyPart(S3Call call) {
        ObjectStore store = backend.store();
        int number = call.partNumber();
        WritableUpload upload = store.uploads().open(call.target(), call.uploadId());
        CustomerKey key = EncryptionHeaders.forWriting(call.headers());
        return CopySource.parse(call, store).copyWith(store, call.headers(), source -> {
            Span span = RangeHeader.parseForCopy(
                    call.headers().get("x-amz-copy-source-range"),
                    source.content().size());
            Part part = store.copier().copyPart(source, span, upload, number, key);
            return EncryptionHeaders.describe(
                    call.headers(),
                    upload.attributes(),
                    result("CopyPartResult", part.modifiedAt(), part.quotedEtag(), part.checksum()));
        });
    }

    private static ObjectCopier.Options options(Fields headers) {
        String algorithm = headers.get("x-amz-checksum-algorithm");
        return new ObjectCopier.Options(
                replaces(headers, "x-amz-metadata-directive"),
                replaces(headers, "x-amz-tagging-directive"),
                algorithm == null ? null : Algorithm.named(algorithm));
    }

    private static boolean changesAnything(Fields headers, ObjectCopier.Source source, ObjectCopier.Options options) {
        return options.replaceHeaders()
                || options.checksum() != null
                || headers.has("x-amz-storage-class")
                || !headers.startingWith("x-amz-server-side-encryption").isEmpty()
                || source.key() != null;
    }

    private static boolean replaces(Fields headers, String directive) {
        return switch (requireNonNullElse(headers.get(directive), "COPY")) {
            case "COPY" -> false;
            case "REPLACE" -> true;
            default -> throw ObjectError.InvalidArgument.because(directive + " is COPY or REPLACE.");
        };
    }

    private static Response result(String name, Instant modifiedAt, String etag, @Nullable Checksum checksum) {
        return XmlResponses.of(Checksums.addTo(
                Xml.element(name).add("LastModified", modifiedAt).add("ETag", etag), checksum));
    }
}
