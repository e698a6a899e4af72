package io.shelby4j.sdk;

import static io.shelby4j.protocol.BlobLayout.CHUNKSET_BYTES;
import static io.shelby4j.protocol.BlobLayout.FULL_CHUNK_BYTES;

import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Encoding;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Computes a stream's Merkle commitment. One thread reads, and each core encodes one chunkset at a time. */
public final class Committer {
    private static final long BUFFER_BYTES = (long) Clay.CHUNKS * FULL_CHUNK_BYTES;
    /** Scalar code encodes about this much in the time that the JIT takes to compile the vector code. */
    private static final long WORTH_VECTORS_BYTES = 512L << 20;

    public record Result(BlobLayout layout, Commitment commitment) {
        public Hash root() {
            return commitment.root();
        }
    }

    private Committer() {}

    /**
     * Reads the input to its end. {@code expectedBytes}, which is 0 if unknown, affects only the speed and the progress
     * reports.
     */
    public static Result commit(ReadableByteChannel input, long expectedBytes, Encoding encoding, Progress progress)
            throws IOException {
        int cores = Runtime.getRuntime().availableProcessors();
        int maxBuffers = Math.clamp(Runtime.getRuntime().maxMemory() / 2 / BUFFER_BYTES, 1, cores + 1);
        List<CompletableFuture<List<Hash>>> chunkRoots = new ArrayList<>();
        Queue<MemorySegment> buffers = new ArrayDeque<>();
        BlobLayout layout = new BlobLayout(0, encoding);
        try (Arena arena = Arena.ofShared();
                ExecutorService coders = Executors.newFixedThreadPool(cores)) {
            int read;
            do {
                if (buffers.size() == maxBuffers) {
                    // Buffers are reused in order, so the next one is free once the chunkset that used it is done.
                    chunkRoots.get(chunkRoots.size() - maxBuffers).join();
                }
                MemorySegment buffer = buffers.size() == maxBuffers ? buffers.remove() : arena.allocate(BUFFER_BYTES);
                buffers.add(buffer);
                read = readChunkset(input, buffer);
                layout = new BlobLayout(layout.size() + read, encoding);
                progress.update(Progress.Stage.HASHING, layout.size(), expectedBytes);
                if (chunkRoots.size() < layout.chunksets()) {
                    Clay clay = encoding.variantOf(
                            Math.max(expectedBytes, layout.size()) < WORTH_VECTORS_BYTES
                                    ? Clay.scalar()
                                    : Clay.fastest());
                    int chunkBytes = layout.chunkBytes(chunkRoots.size());
                    chunkRoots.add(CompletableFuture.supplyAsync(() -> chunkRoots(clay, buffer, chunkBytes), coders));
                }
            } while (read == CHUNKSET_BYTES);
        }
        return new Result(
                layout,
                Commitment.of(chunkRoots.stream().map(CompletableFuture::join).toList()));
    }

    /** Fills the data chunks, padding with zeros after the input's end, and returns the number of bytes read. */
    private static int readChunkset(ReadableByteChannel input, MemorySegment buffer) throws IOException {
        ByteBuffer data = buffer.asSlice(0, CHUNKSET_BYTES).asByteBuffer();
        boolean ended = false;
        while (data.hasRemaining() && !ended) {
            ended = input.read(data) < 0;
        }
        buffer.asSlice(data.position(), data.remaining()).fill((byte) 0);
        return data.position();
    }

    private static List<Hash> chunkRoots(Clay clay, MemorySegment buffer, int chunkBytes) {
        List<MemorySegment> chunks = new ArrayList<>();
        for (long offset = 0; chunks.size() < Clay.CHUNKS; offset += chunkBytes) {
            chunks.add(buffer.asSlice(offset, chunkBytes));
        }
        clay.encode(chunks);
        return chunks.stream().map(Merkle::chunkRoot).toList();
    }
}
