package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.blobstore.content.Slice;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.KeyEdit;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Xml;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * CopyObject and UploadPartCopy. A copy points at the source's blobs and stores nothing. The source is read only for a
 * digest that is not on record, and written again only when a client's own key is involved.
 */
final class CopyObject {
    private final Backend backend;

    private record Copied(List<Extent> extents, Payload.Verified digests) {}

    CopyObject(Backend backend) {
        this.backend = backend;
    }

    S3Response copy(Call call) {
        CopySource source = CopySource.find(call, backend);
        NewObject target = NewObject.from(call, backend);
        Attributes attributes = attributes(call, source, target);
        call.withTags(attributes.tags()).require(Action.PutObject);
        Content original = source.content();
        Checksum known = original.checksum();
        String named = call.headers().get("x-amz-checksum-algorithm");
        Algorithm algorithm = named != null ? Algorithm.named(named) : known == null ? null : known.algorithm();
        Span whole = new Span(0, original.size());

        Version version;
        try (Hold hold = backend.holds().open()) {
            if (source.key() != null || target.customerKey() != null) {
                Copied copied = rewrite(source, whole, algorithm, target.customerKey(), hold);
                Content content = new Content(
                        UUID.randomUUID(),
                        original.size(),
                        copied.digests().md5(),
                        0,
                        copied.digests().checksum());
                version = commit(
                        call, edit -> edit.put(content, copied.extents(), ObjectLock.withDefault(edit, attributes)));
            } else {
                Checksum checksum = algorithm == null || (known != null && known.algorithm() == algorithm)
                        ? known
                        : digest(slices(source, whole, hold), whole, algorithm).checksum();
                version = commit(
                        call, edit -> edit.putCopy(original, checksum, ObjectLock.withDefault(edit, attributes)));
            }
        }
        Content copy = version.body();
        Xml result = result("CopyObjectResult", version.modifiedAt(), copy.quotedEtag(), copy.checksum());
        return source.describe(NewObject.describe(call, version, S3Response.xml(result)));
    }

    S3Response copyPart(Call call) {
        int number = Multipart.partNumber(call);
        Upload upload = Multipart.find(call, backend.namespace().view(call.bucket(), call.key()));
        CustomerKey targetKey = Encryption.forPart(call.headers(), upload);
        CopySource source = CopySource.find(call, backend);
        Span span = Span.ofCopyRange(
                call.headers().get("x-amz-copy-source-range"), source.content().size());
        Algorithm algorithm =
                upload.checksumPlan() == null ? null : upload.checksumPlan().algorithm();
        try (Hold hold = backend.holds().open()) {
            Copied copied = source.key() != null || targetKey != null
                    ? rewrite(source, span, algorithm, targetKey, hold)
                    : share(source, span, algorithm, hold);
            Part part = Multipart.addPart(backend.namespace(), call, number, copied.digests(), copied.extents());
            Xml result = result("CopyPartResult", part.modifiedAt(), part.quotedEtag(), part.checksum());
            return source.describe(Encryption.describe(call.headers(), upload.attributes(), S3Response.xml(result)));
        }
    }

    private static Attributes attributes(Call call, CopySource source, NewObject target) {
        boolean newMetadata = replaces(call, "x-amz-metadata-directive");
        boolean ontoItself = source.call().bucket().id() == call.bucket().id()
                && source.call().key().equals(call.key())
                && !source.byVersionId();
        boolean changesSomething = newMetadata
                || call.headers().has("x-amz-storage-class")
                || call.headers().has("x-amz-checksum-algorithm")
                || !call.headers().startingWith("x-amz-server-side-encryption").isEmpty()
                || source.key() != null;
        if (ontoItself && !changesSomething) {
            throw S3Error.InvalidRequest.because(
                    "A copy of an object onto itself must change its metadata or encryption.");
        }
        Attributes asked = target.attributes();
        Attributes original = source.version().attributes();
        return new Attributes(
                asked.acl(),
                newMetadata ? asked.headers() : original.headers(),
                replaces(call, "x-amz-tagging-directive") ? asked.tags() : original.tags(),
                asked.retention(),
                asked.legalHold(),
                asked.customerKey());
    }

    private static boolean replaces(Call call, String directive) {
        return switch (requireNonNullElse(call.headers().get(directive), "COPY")) {
            case "COPY" -> false;
            case "REPLACE" -> true;
            default -> throw S3Error.InvalidArgument.because(directive + " is COPY or REPLACE.");
        };
    }

    private Version commit(Call call, Function<KeyEdit, Version> write) {
        return backend.namespace().edit(call.bucket(), call.key(), edit -> {
            Preconditions.requireForWrite(call.headers(), edit);
            return write.apply(edit);
        });
    }

    private Copied share(CopySource source, Span span, @Nullable Algorithm algorithm, Hold hold) {
        List<Slice> slices = slices(source, span, hold);
        Payload.Verified digests = onRecord(source.content(), span)
                .filter(known -> algorithm == null
                        || (known.checksum() != null && known.checksum().algorithm() == algorithm))
                .map(known ->
                        new Payload.Verified(known.length(), known.md5(), algorithm == null ? null : known.checksum()))
                .orElseGet(() -> digest(slices, span, algorithm));
        return new Copied(backend.writer().share(slices), digests);
    }

    /** The digests of a span that is exactly one of the source's parts, or the whole of a source that has none. */
    private Optional<Payload.Verified> onRecord(Content source, Span span) {
        if (source.partCount() == 0) {
            return Optional.of(new Payload.Verified(source.size(), source.etag(), source.checksum()))
                    .filter(_ -> span.length() == source.size());
        }
        List<Part> parts = backend.namespace().parts(source);
        int index = Span.of(parts).indexOf(span);
        return index < 0
                ? Optional.empty()
                : Optional.of(parts.get(index))
                        .map(part -> new Payload.Verified(part.size(), part.etag(), part.checksum()));
    }

    private Payload.Verified digest(List<Slice> slices, Span span, @Nullable Algorithm algorithm) {
        try (ContentStream content = backend.reader().read(slices, null)) {
            return Payload.of(content, span.length()).withChecksum(algorithm).skipAll();
        }
    }

    private Copied rewrite(
            CopySource source, Span span, @Nullable Algorithm algorithm, @Nullable CustomerKey targetKey, Hold hold) {
        if (span.length() > PutObject.MAX_BYTES) {
            throw S3Error.InvalidRequest.because("With a key of your own, at most 5 GiB can be copied in one request.");
        }
        try (ContentStream content = backend.reader().read(slices(source, span, hold), source.key())) {
            Payload payload = Payload.of(content, span.length()).withChecksum(algorithm);
            return new Copied(backend.writer().write(payload, span.length(), targetKey, hold), payload.verified());
        }
    }

    private List<Slice> slices(CopySource source, Span span, Hold hold) {
        return backend.namespace().slices(source.content(), span.start(), span.end(), hold);
    }

    private static Xml result(String name, Instant modifiedAt, String etag, @Nullable Checksum checksum) {
        Xml result = Xml.element(name).add("LastModified", modifiedAt).add("ETag", etag);
        return checksum == null ? result : checksum.addTo(result);
    }
}
