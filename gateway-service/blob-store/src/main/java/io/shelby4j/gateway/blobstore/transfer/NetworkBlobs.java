package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.Committed;
import io.shelby4j.protocol.BlobId;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The gateway's own blobs on the network: their records on the chain, and their chunks at the providers. */
public final class NetworkBlobs implements Blobs {

    private final BlobWriter writer;
    private final BlobReader reader;
    private final BlobBatches batches;
    private final BooleanSupplier replicasCanRead;

    /** @param replicasCanRead whether every running replica of the gateway can read open blobs */
    public NetworkBlobs(
            BlobWriter writer, BlobReader reader, BlockingAccount account, BooleanSupplier replicasCanRead) {
        this.replicasCanRead = replicasCanRead;
        this.writer = writer;
        this.reader = reader;
        this.batches = new BlobBatches(account);
    }

    @Override
    public Upload create(UUID name, long size, Instant expiresAt) {
        return writer.begin(name.toString(), size, expiresAt);
    }

    @Override
    public boolean canOpen() {
        return replicasCanRead.getAsBoolean() && writer.canOpen();
    }

    @Override
    public Appender open(UUID name, Instant expiresAt) {
        return writer.open(name.toString(), expiresAt);
    }

    @Override
    public Download read(
            Committed<BlobId> blob,
            @Nullable Run run,
            long start,
            long end,
            Authenticator authenticator,
            ReadWindow window) {
        return reader.read(blob, run, start, end, authenticator, window);
    }

    @Override
    public void delete(List<UUID> names) {
        batches.delete(names);
    }
}
