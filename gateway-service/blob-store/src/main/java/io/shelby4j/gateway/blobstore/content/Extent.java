package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.gateway.blobstore.transfer.Run;
import org.jspecify.annotations.Nullable;

/**
 * A range of an object's bytes that lies in one place.
 *
 * @param customerSalt present if the bytes are also encrypted with a key of the client's
 * @param customerOffset the position of the first byte in that salt's key stream
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Extent(Place place, long length, byte @Nullable [] customerSalt, long customerOffset) {
    public Extent(Place place, long length) {
        this(place, length, null, 0);
    }

    public sealed interface Place {}

    /**
     * @param offset counts the blob's bytes before encryption
     * @param run present if the blob is appendable
     */
    public record InBlob(
            StoredBlob blob, long offset, @Nullable Run run) implements Place {
        public InBlob plus(long bytes) {
            return new InBlob(blob, offset + bytes, run);
        }
    }

    /** Bytes that are stored, encrypted, in the extent's own row until they are packed into a blob. */
    public record Inline(byte[] encryptedBytes) implements Place {}
}
