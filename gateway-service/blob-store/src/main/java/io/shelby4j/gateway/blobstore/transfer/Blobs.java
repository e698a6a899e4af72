package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.chain.Committed;
import io.shelby4j.protocol.BlobId;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's own blobs, as bytes that can be written once, read and deleted. This is the boundary between the blob
 * store's bookkeeping and the network. {@link NetworkBlobs} is the real thing, and component tests use files instead.
 */
public interface Blobs {
    /** A blob that is being written. Closing it before the commit leaves a blob that must be deleted. */
    interface Upload extends AutoCloseable {
        void write(byte[] bytes, int length);

        /** Makes the blob durable and readable, once all its bytes have been written. */
        Committed<BlobId> commit();

        @Override
        void close();
    }

    /** A range of a blob that is being read. */
    interface Download extends AutoCloseable {
        /** Returns the next authenticated piece, or nothing at the end. The piece is valid until the next call. */
        byte @Nullable [] next();

        /** Starts to fetch more than the first piece. */
        void readAhead();

        /** Whether every byte has been requested, so that the read that follows this one may as well start. */
        boolean hasRequestedAll();

        @Override
        void close();
    }

    Upload create(UUID name, long size, Instant expiresAt);

    /** Reads from {@code start} up to {@code end}, and passes each piece through the authenticator. */
    Download read(Committed<BlobId> blob, long start, long end, Authenticator authenticator, ReadWindow window);

    /** Deletes the blobs. One that is already gone is not an error. */
    void delete(List<UUID> names);
}
