package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.Committed;
import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.gateway.blobstore.transfer.ChunksetPool.Chunkset;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Slot;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * The upload of one blob. While the caller fills a chunkset, the previous one is encoded and sent, so an upload holds
 * at most two chunksets whatever its size. Closing it before {@link #commit} leaves a registration that the caller must
 * delete.
 */
public final class BlobUpload implements Blobs.Upload {
    private final BlobRecord blob;
    private final BlockingAccount account;
    private final SlotUploads uploads;
    private final ChunksetPool pool;
    private final Clay clay;

    private final List<List<Hash>> chunkRoots = new ArrayList<>();
    private CompletableFuture<?> sending = CompletableFuture.completedFuture(true);
    private @Nullable Chunkset filling;
    private int chunkset;
    private int filledBytes;

    BlobUpload(BlobRecord blob, BlockingAccount account, SlotUploads uploads, ChunksetPool pool, Clay clay) {
        this.blob = blob;
        this.account = account;
        this.uploads = uploads;
        this.pool = pool;
        this.clay = clay;
    }

    public BlobRecord blob() {
        return blob;
    }

    @Override
    public void write(byte[] bytes, int length) {
        for (int offset = 0; offset < length; ) {
            Chunkset target = filling();
            int inChunk = filledBytes % target.chunkBytes();
            int room = Math.min(target.chunkBytes() - inChunk, blob.layout().dataBytes(chunkset) - filledBytes);
            int count = Math.min(length - offset, room);
            target.chunk(filledBytes / target.chunkBytes()).setBytes(inChunk, bytes, offset, count);
            offset += count;
            filledBytes += count;
            if (filledBytes == blob.layout().dataBytes(chunkset)) {
                handOver(target);
            }
        }
    }

    /** Collects the providers' receipts and marks the blob ready on the chain. */
    @Override
    public Committed<BlobId> commit() {
        awaitSending();
        if (chunkRoots.size() < blob.layout().chunksets()) {
            throw new IllegalStateException("blob " + blob.id() + " is not complete");
        }
        Commitment commitment = Commitment.of(chunkRoots);

        return account.commitBlob(blob.id(), commitment.root(), uploads.seal(commitment, blob.layout()));
    }

    private Chunkset filling() {
        if (filling == null) {
            filling = pool.borrowForUpload(blob.layout().chunkBytes(chunkset));
        }
        return filling;
    }

    private void handOver(Chunkset full) {
        awaitSending();
        int index = chunkset++;
        filling = null;
        filledBytes = 0;
        sending = CompletableFuture.runAsync(() -> encodeAndSend(index, full), Thread::startVirtualThread);
    }

    private void encodeAndSend(int index, Chunkset full) {
        try (full) {
            List<MemorySegment> chunks = full.encode(clay, blob.layout().dataBytes(index));
            Map<Slot, Hash> roots = uploads.each((slot, upload) -> {
                upload.put(index, full.chunk(slot.index()));
                return Merkle.chunkRoot(chunks.get(slot.index()));
            });
            chunkRoots.add(Slot.all().stream()
                    .map(slot -> roots.computeIfAbsent(slot, _ -> Merkle.chunkRoot(chunks.get(slot.index()))))
                    .toList());
        }
    }

    private void awaitSending() {
        try {
            sending.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    @Override
    public void close() {
        if (filling != null) {
            filling.close();
            filling = null;
        }
    }
}
