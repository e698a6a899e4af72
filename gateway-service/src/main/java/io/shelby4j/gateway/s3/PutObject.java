package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ByteSource;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.http.HeapBudget;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** PutObject and UploadPart: the bytes go to the network first, and the key changes only once they are safe. */
final class PutObject {
    static final long MAX_BYTES = 5L << 30;
    /** A body of unknown length is stored in blobs of this size, since a blob is registered by its size. */
    private static final int UNSIZED_STEP_BYTES = 8 << 20;

    private final Backend backend;

    PutObject(Backend backend) {
        this.backend = backend;
    }

    S3Response put(Call call) {
        NewObject object = NewObject.from(call, backend);
        Preconditions.requireForWrite(call.headers(), backend.namespace().view(call.bucket(), call.key()));
        return store(call, object, bodyOf(call).withChecksum(null), 0, MAX_BYTES, _ -> S3Response.ok());
    }

    /** Stores the payload as the key's latest version, and describes that in the response. */
    S3Response store(
            Call call,
            NewObject object,
            Payload payload,
            long minBytes,
            long maxBytes,
            Function<Content, S3Response> success) {
        try (HeapBudget.Share _ = backend.heap().take(heapFor(payload));
                Hold hold = backend.holds().open()) {
            List<Extent> extents = write(call, payload, object.customerKey(), maxBytes, hold);
            Payload.Verified body = payload.verified();
            if (body.length() < minBytes) {
                throw S3Error.EntityTooSmall.exception();
            }
            Content content = new Content(UUID.randomUUID(), body.length(), body.md5(), 0, body.checksum());
            Version version = backend.namespace().edit(call.bucket(), call.key(), edit -> {
                Preconditions.requireForWrite(call.headers(), edit);
                return edit.put(content, extents, ObjectLock.withDefault(edit, object.attributes()));
            });
            S3Response response = success.apply(content);
            if (body.checksum() != null) {
                body.checksum().addTo(response);
            }
            return NewObject.describe(call, version, response.header("ETag", content.quotedEtag()));
        }
    }

    S3Response putPart(Call call) {
        int number = Multipart.partNumber(call);
        Upload upload = Multipart.find(call, backend.namespace().view(call.bucket(), call.key()));
        CustomerKey key = Encryption.forPart(call.headers(), upload);
        Payload payload = bodyOf(call)
                .withChecksum(
                        upload.checksumPlan() == null
                                ? null
                                : upload.checksumPlan().algorithm());
        try (HeapBudget.Share _ = backend.heap().take(heapFor(payload));
                Hold hold = backend.holds().open()) {
            List<Extent> extents = write(call, payload, key, MAX_BYTES, hold);
            Payload.Verified body = payload.verified();
            Part part = Multipart.addPart(backend.namespace(), call, number, body, extents);
            S3Response response = S3Response.ok().header("ETag", part.quotedEtag());
            if (body.checksum() != null) {
                response.header(
                        body.checksum().algorithm().header(), body.checksum().value());
            }
            return Encryption.describe(call.headers(), upload.attributes(), response);
        }
    }

    /** A small body is held whole, a few times over, on its way to the database; a large one passes through. */
    private static long heapFor(Payload payload) {
        OptionalLong length = payload.declaredLength();
        return length.isEmpty()
                ? 2L * UNSIZED_STEP_BYTES
                : 4 * Math.min(length.getAsLong(), ContentWriter.INLINE_LIMIT_BYTES);
    }

    private static Payload bodyOf(Call call) {
        if (!call.headers().has("content-length") && !call.headers().has("transfer-encoding")) {
            throw S3Error.MissingContentLength.exception();
        }
        return call.payload();
    }

    private List<Extent> write(Call call, Payload payload, @Nullable CustomerKey key, long maxBytes, Hold hold) {
        if (payload.declaredLength().isPresent()) {
            long size = within(maxBytes, payload.declaredLength().getAsLong());
            requireRoom(call, size);
            return backend.writer().write(payload, size, key, hold);
        }
        List<Extent> extents = new ArrayList<>();
        long total = 0;
        for (byte[] step = payload.next(UNSIZED_STEP_BYTES); step.length > 0; step = payload.next(UNSIZED_STEP_BYTES)) {
            total = within(maxBytes, total + step.length);
            requireRoom(call, total);
            extents.addAll(backend.writer().write(ByteSource.of(ByteBuffer.wrap(step)), step.length, key, hold));
        }
        return extents;
    }

    /** A small body costs less to read than this costs to ask.  */
    private void requireRoom(Call call, long size) {
        if (size > ContentWriter.INLINE_LIMIT_BYTES) {
            backend.namespace().requireRoom(call.bucket(), call.key(), size);
        }
    }

    private static long within(long maxBytes, long size) {
        if (size > maxBytes) {
            throw S3Error.EntityTooLarge.because("This upload may have at most " + maxBytes + " bytes.");
        }
        return size;
    }
}
