package io.shelby4j.gateway.blobstore.transfer;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.SignedReceipt;
import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.gateway.blobstore.transfer.ChunksetPool.Chunkset;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Receipt;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The writing end of one open blob. Each append is encoded and sent on a thread of its own, and is acknowledged once a
 * quorum has synced it and every earlier append has been acknowledged. The blob therefore never has a hole.
 *
 * <p>The gateway hashes every block itself. If it took the roots from the providers, one could report the root of zeros.
 */
final class BlobAppender implements Blobs.Appender {
    private static final int BLOCKS_PER_STEP = 8;

    private final Committed<BlobRecord> registration;
    private final BlockingAccount account;
    private final Supplier<SlotUploads> connect;
    private final ChunksetPool pool;
    private final Clay clay;
    private final GrowingCommitment acknowledged = new GrowingCommitment();

    /** Absent until the first append, because the slots may change hands while the blob waits to be used. */
    private volatile @Nullable SlotUploads uploads;

    private CompletableFuture<?> lastAppend = CompletableFuture.completedFuture(true);
    private int nextRow;
    private volatile boolean failed;

    /** Zero until the first append has shown how many of the group's providers work. */
    private volatile int leastProviders;

    BlobAppender(
            Committed<BlobRecord> registration,
            BlockingAccount account,
            Supplier<SlotUploads> connect,
            ChunksetPool pool,
            Clay clay) {
        this.registration = registration;
        this.account = account;
        this.connect = connect;
        this.pool = pool;
        this.clay = clay;
    }

    @Override
    public Committed<BlobId> registration() {
        return new Committed<>(registration.value().id(), registration.version());
    }

    @Override
    public int capacityRows() {
        return (int) (registration.value().layout().size() / BlobLayout.ROW_BYTES);
    }

    @Override
    public CompletableFuture<Run> append(int rows, Blobs.BlockSource source) {
        SlotUploads slots = requireNonNullElseGet(uploads, connect);
        uploads = slots;
        Run run = new Run(nextRow, rows);
        Chunkset chunkset = pool.borrowForUpload(run.slotBytes());
        nextRow += rows;
        CompletableFuture<List<List<Hash>>> sent =
                CompletableFuture.supplyAsync(() -> send(slots, run, source, chunkset), Thread::startVirtualThread);
        // The combination waits for both even if one fails, so the source is never in use after the result is known.
        CompletableFuture<Run> result = lastAppend
                .thenCombine(sent, (_, hashes) -> {
                    acknowledged.add(hashes);
                    if (run.firstRow() == 0) {
                        leastProviders = Math.min(Receipt.QUORUM + 1, slots.remaining());
                    }
                    return run;
                })
                .whenComplete((_, failure) -> {
                    if (failure != null) {
                        failed = true;
                    }
                });
        lastAppend = result;
        return result;
    }

    /** Returns the hashes of each slot's blocks. */
    private List<List<Hash>> send(SlotUploads slots, Run run, Blobs.BlockSource source, Chunkset chunkset) {
        try (chunkset) {
            fill(chunkset, run, source);
            List<MemorySegment> chunks = chunkset.encode(clay, run.rows() * BlobLayout.ROW_BYTES);
            // Hashing overlaps the round trip.
            CompletableFuture<List<List<Hash>>> hashes = CompletableFuture.supplyAsync(
                    () -> chunks.stream().map(Merkle::blockHashes).toList(), Thread::startVirtualThread);
            try {
                slots.each((slot, upload) -> {
                    upload.append((long) run.firstRow() * BlobLayout.BLOCK_BYTES, chunkset.chunk(slot.index()));
                    return true;
                });
            } finally {
                hashes.join();
            }
            return hashes.join();
        }
    }

    private static void fill(Chunkset chunkset, Run run, Blobs.BlockSource source) {
        byte[] blocks = new byte[Math.min(BLOCKS_PER_STEP, run.rows()) * BlobLayout.BLOCK_BYTES];
        for (int slot = 0; slot < BlobLayout.DATA_CHUNKS; slot++) {
            for (int row = 0; row < run.rows(); row += BLOCKS_PER_STEP) {
                int count = Math.min(BLOCKS_PER_STEP, run.rows() - row);
                source.read(run, slot * run.rows() + row, count, blocks);
                chunkset.chunk(slot).setBytes(row * BlobLayout.BLOCK_BYTES, blocks, 0, count * BlobLayout.BLOCK_BYTES);
            }
        }
    }

    /** A blob that is down to a bare quorum is left, unless it began that way, in which case the next would be no better. */
    @Override
    public boolean isHealthy() {
        SlotUploads slots = uploads;
        return !failed && (slots == null || slots.remaining() >= leastProviders);
    }

    @Override
    public void commit() {
        BlobLayout layout = acknowledged.layout();
        Commitment commitment = acknowledged.commitment();
        List<SignedReceipt> receipts = requireNonNull(uploads).seal(commitment, layout);
        try {
            account.closeBlob(registration.value().id(), layout.size(), commitment.root(), receipts);
        } catch (ContractAbort abort) {
            if (abort.error() != ContractError.ALREADY_COMMITTED) {
                throw abort;
            }
        }
    }
}
