package io.shelby4j.gateway.blobstore.transfer;

import io.netty.buffer.ByteBuf;
import io.shelby4j.coding.Clay;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Buffers;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Slot;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Lends off-heap memory for chunksets, up to a fixed total. Waiting for it is the back-pressure on a client that sends
 * too fast.
 */
public final class ChunksetPool {
    private static final Duration WAIT_LIMIT = Duration.ofSeconds(30);
    private static final int FULL_CHUNKSET_BYTES = Slot.COUNT * BlobLayout.FULL_CHUNK_BYTES;

    private final Semaphore freeBytes;
    /** An upload keeps its memory for as long as its client takes, so uploads may not use the whole pool. */
    private final Semaphore uploadBytes;

    private final Semaphore rebuildBytes;

    /** @param rebuildBytes the most that rebuilds may borrow; each also uses about the same amount of heap */
    public ChunksetPool(long totalBytes, long rebuildBytes) {
        this.rebuildBytes = new Semaphore(Math.clamp(rebuildBytes, FULL_CHUNKSET_BYTES, Integer.MAX_VALUE), true);
        this.freeBytes = new Semaphore(Math.clamp(totalBytes, FULL_CHUNKSET_BYTES, Integer.MAX_VALUE), true);
        this.uploadBytes = new Semaphore(Math.clamp(totalBytes * 3 / 4, FULL_CHUNKSET_BYTES, Integer.MAX_VALUE), true);
    }

    /** Buffers for sixteen chunks. They are not cleared, so they hold whatever their last user left in them. */
    static final class Chunkset implements AutoCloseable {
        private final List<ByteBuf> chunks = new ArrayList<>();
        private final int chunkBytes;

        private final List<Semaphore> reserved = new ArrayList<>();

        private Chunkset(int chunkBytes) {
            this.chunkBytes = chunkBytes;
        }

        int chunkBytes() {
            return chunkBytes;
        }

        ByteBuf chunk(int index) {
            return chunks.get(index);
        }

        List<MemorySegment> segments() {
            return chunks.stream()
                    .map(chunk -> MemorySegment.ofBuffer(chunk.nioBuffer()))
                    .toList();
        }

        /** Pads the data with zeros, computes the parity, and returns all the chunks. */
        List<MemorySegment> encode(Clay clay, int dataBytes) {
            List<MemorySegment> all = segments();
            for (int data = 0; data < BlobLayout.DATA_CHUNKS; data++) {
                all.get(data)
                        .asSlice(Math.clamp(dataBytes - (long) data * chunkBytes, 0, chunkBytes))
                        .fill((byte) 0);
            }
            clay.encode(all);
            return all;
        }

        @Override
        public void close() {
            chunks.forEach(ByteBuf::release);
            reserved.forEach(limit -> limit.release(Slot.COUNT * chunkBytes));
        }
    }

    Chunkset borrow(int chunkBytes) {
        return borrow(chunkBytes, List.of(freeBytes));
    }

    boolean hasRoomToRebuild() {
        return Math.min(rebuildBytes.availablePermits(), freeBytes.availablePermits()) >= FULL_CHUNKSET_BYTES;
    }

    Chunkset borrowToRebuild(int chunkBytes) {
        return borrow(chunkBytes, List.of(rebuildBytes, freeBytes));
    }

    Chunkset borrowForUpload(int chunkBytes) {
        return borrow(chunkBytes, List.of(uploadBytes, freeBytes));
    }

    private Chunkset borrow(int chunkBytes, List<Semaphore> limits) {
        Chunkset chunkset = new Chunkset(chunkBytes);
        try {
            for (Semaphore limit : limits) {
                reserve(limit, Slot.COUNT * chunkBytes);
                chunkset.reserved.add(limit);
            }
            while (chunkset.chunks.size() < Slot.COUNT) {
                chunkset.chunks.add(Buffers.direct(chunkBytes).writerIndex(chunkBytes));
            }
            return chunkset;
        } catch (OutOfMemoryError | NetworkException _) {
            chunkset.close();
            throw overloaded();
        }
    }

    private static void reserve(Semaphore limit, int bytes) {
        try {
            if (limit.tryAcquire(bytes, WAIT_LIMIT.toSeconds(), TimeUnit.SECONDS)) {
                return;
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        throw overloaded();
    }

    private static NetworkException overloaded() {
        return new NetworkException(NetworkException.Kind.OVERLOADED, "all of the gateway's buffer memory is in use");
    }
}
