package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.Committed;
import io.shelby4j.protocol.BlobId;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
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

    /** An open blob that is being appended to. One thread at a time calls {@link #append}. */
    interface Appender {
        Committed<BlobId> registration();

        int capacityRows();

        /**
         * Starts to write the next rows, at most one stripe of them. Appends are acknowledged in order, and when one fails, so do
         * all that follow. If this method throws, no rows were taken.
         */
        CompletableFuture<Run> append(int rows, BlockSource source);

        /** False once an append has failed, or the blob has lost so many providers that another would be safer. */
        boolean isHealthy();

        /**
         * Commits the rows that were acknowledged. It may be repeated after a {@link ChainException} that is not the contract's
         * refusal. No append may be in flight.
         */
        void commit();
    }

    /** Produces the blocks of one append, once their position is known. */
    interface BlockSource {
        /** Fills {@code target} with {@code count} blocks, starting with block number {@code first} of the run. */
        void read(Run run, int first, int count, byte[] target);
    }

    Upload create(UUID name, long size, Instant expiresAt);

    /** Whether the network, and every replica of this gateway, can handle open blobs. */
    boolean canOpen();

    Appender open(UUID name, Instant expiresAt);

    /** Reads from {@code start} up to {@code end}, and passes each piece through the authenticator.
     *
     * @param run where the bytes lie, if the blob is appendable
     */
    Download read(
            Committed<BlobId> blob,
            @Nullable Run run,
            long start,
            long end,
            Authenticator authenticator,
            ReadWindow window);

    /** Deletes the blobs. One that is already gone is not an error. */
    void delete(List<UUID> names);
}
