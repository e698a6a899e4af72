package io.shelby4j.gateway.blobstore.recovery;

import io.shelby4j.protocol.BlobRecord;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/** Where the log's numbered blobs are kept. {@link NetworkLogStore} is the real thing, and component tests use files instead. */
public interface LogStore {
    /**
     * Returns the newest committed blob, as of the moment of the call.
     *
     * @param likelyFrom where to look first, which avoids a search of all the blobs that there ever were
     * @param patience how long the catalog may take to catch up with the chain
     */
    Optional<BlobRecord> newest(long likelyFrom, Duration patience);

    /** Returns the committed blobs from a number on, in order. */
    List<BlobRecord> from(long number);

    /** Counts the committed blobs from one number through another. */
    long count(long first, long last);

    /** @param registered is told of the blob before any of its bytes are sent */
    void write(LogBlob blob, Consumer<BlobRecord> registered);

    LogBlob read(BlobRecord record);

    /** Blob n is named as the UUID whose value is n, which no random UUID can be. */
    static String nameOf(long number) {
        return new UUID(0, number).toString();
    }

    static long numberOf(BlobRecord blob) {
        return UUID.fromString(blob.name()).getLeastSignificantBits();
    }
}
