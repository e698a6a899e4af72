package io.shelby4j.gateway.blobstore.content;

import org.jspecify.annotations.Nullable;

/**
 * A run of an object's bytes.
 *
 * @param customerSalt present if the bytes are also encrypted with a key of the client's
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Extent(Place place, long length, byte @Nullable [] customerSalt) {
    public sealed interface Place {}

    public record InBlob(StoredBlob blob, long offset) implements Place {}

    /** Bytes that are stored, encrypted, in the extent's own row until they are packed into a blob. */
    public record Inline(byte[] encryptedBytes) implements Place {}
}
