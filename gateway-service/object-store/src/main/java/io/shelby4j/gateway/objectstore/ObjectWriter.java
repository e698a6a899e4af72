package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.blobstore.content.Incoming;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.objectstore.checksums.Digests;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Writes objects and the parts of uploads. The bytes are stored first, and the key changes only once they are durable. */
public final class ObjectWriter {
    /** The most that one request may write. */
    public static final long MAX_BYTES = 5L << 30;

    /** A body of unknown length is checked against the quota each time it has grown by this much. */
    private static final int QUOTA_STEP_BYTES = 8 << 20;

    private final Namespace namespace;
    private final ContentStore content;
    private final HeapBudget heap;

    /** The sizes that an object may have. A browser form's policy can narrow them. */
    public record SizeLimits(long minBytes, long maxBytes) {
        public static final SizeLimits ANY = new SizeLimits(0, MAX_BYTES);

        public SizeLimits {
            maxBytes = Math.min(maxBytes, MAX_BYTES);
        }
    }

    ObjectWriter(Namespace namespace, ContentStore content, HeapBudget heap) {
        this.namespace = namespace;
        this.content = content;
        this.heap = heap;
    }

    /** Stores the body as the key's latest version. */
    public Version put(Target target, NewObject object, WriteCondition condition, ObjectBody body, SizeLimits limits) {
        KeyView key = namespace.view(target.bucket(), target.key());
        Attributes attributes = object.authorize(target);
        condition.require(key);
        try (HeapBudget.Share _ = heap.take(content.writer().heapFor(body.declaredLength()));
                Hold hold = content.holds().open()) {
            List<Extent> extents =
                    content.writer().write(admit(target, body, limits.maxBytes()), object.customerKey(), hold);
            Digests digests = body.verified();
            if (digests.length() < limits.minBytes()) {
                throw ObjectError.EntityTooSmall.exception();
            }
            Content stored = new Content(UUID.randomUUID(), digests.length(), digests.md5(), 0, digests.checksum());
            return namespace.put(target.bucket(), target.key(), edit -> {
                condition.require(edit);
                return edit.put(stored, extents, ObjectLock.withDefault(edit, attributes));
            });
        }
    }

    /** Stores the body as a part of the upload, in place of any part with the same number. */
    public Part putPart(WritableUpload upload, int number, @Nullable CustomerKey key, ObjectBody body) {
        upload.attributes().requireKey(key);
        body.withChecksum(upload.checksumAlgorithm());
        try (HeapBudget.Share _ = heap.take(content.writer().heapFor(body.declaredLength()));
                Hold hold = content.holds().open()) {
            List<Extent> extents = content.writer()
                    .writePart(
                            admit(upload.target(), body, MAX_BYTES),
                            key,
                            new ContentWriter.Position(upload.content(), number),
                            hold);
            return upload.addPart(number, body.verified(), extents);
        }
    }

    /** Checks that the body may be stored. One of unknown length is checked as it arrives. */
    private Incoming admit(Target target, ObjectBody body, long maxBytes) {
        namespace.requireWritable();
        if (body.declaredLength().isPresent()) {
            requireRoom(target, body.declaredLength().getAsLong(), maxBytes);
            return body;
        }
        return new Incoming() {
            private long total;

            @Override
            public OptionalLong declaredLength() {
                return OptionalLong.empty();
            }

            @Override
            public int read(byte[] bytes, int offset, int length) {
                int count = body.read(bytes, offset, length);
                total += count;
                if (total > maxBytes || total % QUOTA_STEP_BYTES < count) {
                    requireRoom(target, total, maxBytes);
                }
                return count;
            }

            @Override
            public void verify() {
                body.verify();
            }
        };
    }

    /** The quota is looked up ahead only for a large body, since a small one costs less to read than the lookup does. */
    private void requireRoom(Target target, long size, long maxBytes) {
        if (size > maxBytes) {
            throw ObjectError.EntityTooLarge.because("This upload may have at most " + maxBytes + " bytes.");
        }
        if (size > ContentWriter.INLINE_LIMIT_BYTES) {
            namespace.requireRoom(target.bucket(), target.key(), size);
        }
    }
}
