package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.blobstore.content.Slice;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.checksums.Digests;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.KeyEdit;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Span;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Copies objects, and ranges of objects into the parts of uploads. A copy points at the source's blobs and stores no
 * bytes. The source is read only to compute a digest that is not recorded, and is written again only if the source or the
 * copy is encrypted with a client's key.
 */
public final class ObjectCopier {
    private final Namespace namespace;
    private final ContentStore content;

    /** @param key the client's key that the source was written with, if it was */
    public record Source(ReadableObject object, @Nullable CustomerKey key) {
        public Source {
            object.version().attributes().requireKey(key);
        }

        public Content content() {
            return object.version().body();
        }
    }

    /**
     * @param replaceHeaders whether the copy gets the new object's headers, and not the source's
     * @param replaceTags whether the copy gets the new object's tags, and not the source's
     * @param checksum absent to keep the source's algorithm
     */
    public record Options(
            boolean replaceHeaders,
            boolean replaceTags,
            @Nullable Algorithm checksum) {}

    private record Copied(List<Extent> extents, Digests digests) {}

    ObjectCopier(Namespace namespace, ContentStore content) {
        this.namespace = namespace;
        this.content = content;
    }

    public Version copy(Source source, Target target, NewObject object, WriteCondition condition, Options options) {
        Attributes attributes = merge(source.object().version().attributes(), object.authorize(target), options);
        target.withTags(attributes.tags()).require(Action.PutObject);
        Content original = source.content();
        Checksum known = original.checksum();
        Algorithm algorithm =
                options.checksum() != null ? options.checksum() : known == null ? null : known.algorithm();
        Span whole = new Span(0, original.size());
        try (Hold hold = content.holds().open()) {
            if (source.key() != null || object.customerKey() != null) {
                Copied copied = rewrite(source, whole, algorithm, object.customerKey(), hold);
                Content stored = new Content(
                        UUID.randomUUID(),
                        original.size(),
                        copied.digests().md5(),
                        0,
                        copied.digests().checksum());
                return commit(
                        target,
                        condition,
                        edit -> edit.put(stored, copied.extents(), ObjectLock.withDefault(edit, attributes)));
            }
            Checksum checksum = algorithm == null || (known != null && known.algorithm() == algorithm)
                    ? known
                    : digest(source.object().slices(whole, hold), whole, algorithm)
                            .checksum();
            return commit(
                    target,
                    condition,
                    edit -> edit.putCopy(original, checksum, ObjectLock.withDefault(edit, attributes)));
        }
    }

    /** Makes a span of the source a part of the upload, in place of any part with the same number. */
    public Part copyPart(Source source, Span span, WritableUpload upload, int number, @Nullable CustomerKey key) {
        upload.attributes().requireKey(key);
        try (Hold hold = content.holds().open()) {
            Copied copied = source.key() != null || key != null
                    ? rewrite(source, span, upload.checksumAlgorithm(), key, hold)
                    : share(source, span, upload.checksumAlgorithm(), hold);
            return upload.addPart(number, copied.digests(), copied.extents());
        }
    }

    private static Attributes merge(Attributes original, Attributes asked, Options options) {
        return new Attributes(
                asked.acl(),
                options.replaceHeaders() ? asked.headers() : original.headers(),
                options.replaceTags() ? asked.tags() : original.tags(),
                asked.retention(),
                asked.legalHold(),
                asked.customerKey());
    }

    private Version commit(Target target, WriteCondition condition, Function<KeyEdit, Version> write) {
        return namespace.edit(target.bucket(), target.key(), edit -> {
            condition.require(edit);
            return write.apply(edit);
        });
    }

    private Copied share(Source source, Span span, @Nullable Algorithm algorithm, Hold hold) {
        List<Slice> slices = source.object().slices(span, hold);
        Digests digests = recordedDigests(source, span)
                .filter(known -> algorithm == null
                        || (known.checksum() != null && known.checksum().algorithm() == algorithm))
                .map(known -> new Digests(known.length(), known.md5(), algorithm == null ? null : known.checksum()))
                .orElseGet(() -> digest(slices, span, algorithm));
        return new Copied(content.writer().share(slices), digests);
    }

    /** The digests of a span that is exactly one of the source's parts, or the whole of a source that has no parts. */
    private static Optional<Digests> recordedDigests(Source source, Span span) {
        Content whole = source.content();
        if (whole.partCount() == 0) {
            return Optional.of(new Digests(whole.size(), whole.etag(), whole.checksum()))
                    .filter(_ -> span.length() == whole.size());
        }
        List<Part> parts = source.object().parts();
        int index = Span.of(parts).indexOf(span);
        return index < 0
                ? Optional.empty()
                : Optional.of(parts.get(index)).map(part -> new Digests(part.size(), part.etag(), part.checksum()));
    }

    private Digests digest(List<Slice> slices, Span span, @Nullable Algorithm algorithm) {
        try (ContentStream bytes = content.reader().read(slices, null)) {
            return ObjectBody.of(bytes, span.length()).withChecksum(algorithm).skipAll();
        }
    }

    private Copied rewrite(
            Source source, Span span, @Nullable Algorithm algorithm, @Nullable CustomerKey targetKey, Hold hold) {
        if (span.length() > ObjectWriter.MAX_BYTES) {
            throw ObjectError.InvalidRequest.because(
                    "With a key of your own, at most 5 GiB can be copied in one request.");
        }
        namespace.requireWritable();
        try (ContentStream bytes = content.reader().read(source.object().slices(span, hold), source.key())) {
            ObjectBody body = ObjectBody.of(bytes, span.length()).withChecksum(algorithm);
            return new Copied(content.writer().write(body, targetKey, hold), body.verified());
        }
    }
}
