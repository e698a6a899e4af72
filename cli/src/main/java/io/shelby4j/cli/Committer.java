package io.shelby4j.cli;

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

/** Commits to a stream in the standard encoding: one thread reads, and each core codes a chunkset at a time. */
final class Committer {
    private static final long BUFFER_BYTES = (long) Clay.CHUNKS * FULL_CHUNK_BYTES;
    /** Scalar code gets through about this much in the time that vector code takes to compile. */
    private static final long WORTH_VECTORS_BYTES = 512L << 20;

    record Result(BlobLayout layout, Hash root) {}

    private Committer() {}

    /** The expected length, 0 if unknown, bears only on speed. */
    static Result commit(ReadableByteChannel input, long expectedBytes) throws IOException {
        int cores = Runtime.getRuntime().availableProcessors();
        int maxBuffers = Math.clamp(Runtime.getRuntime().maxMemory() / 2 / BUFFER_BYTES, 1, cores + 1);
        List<CompletableFuture<List<Hash>>> chunkRoots = new ArrayList<>();
        Queue<MemorySegment> buffers = new ArrayDeque<>();
        BlobLayout layout = new BlobLayout(0, Encoding.STANDARD);
        try (Arena arena = Arena.ofShared();
                ExecutorService coders = Executors.newFixedThreadPool(cores)) {
            int read;
            do {
                if (buffers.size() == maxBuffers) {
                    // Buffers go round in order, so the next is free once the chunkset that used it is done.
                    chunkRoots.get(chunkRoots.size() - maxBuffers).join();
                }
                MemorySegment buffer = buffers.size() == maxBuffers ? buffers.remove() : arena.allocate(BUFFER_BYTES);
                buffers.add(buffer);
                read = readChunkset(input, buffer);
                layout = new BlobLayout(layout.size() + read, Encoding.STANDARD);
                if (chunkRoots.size() < layout.chunksets()) {
                    Clay clay = Math.max(expectedBytes, layout.size()) < WORTH_VECTORS_BYTES
                            ? Clay.scalar()
                            : Clay.fastest();
                    chunkRoots.add(CompletableFuture.supplyAsync(() -> chunkRoots(clay, buffer), coders));
                }
            } while (read == CHUNKSET_BYTES);
        }
        return new Result(
                layout,
                Commitment.of(chunkRoots.stream().map(CompletableFuture::join).toList())
                        .root());
    }

    /** Fills the data chunks, with zeros after the input's end, and says how many bytes were the input's. */
    private static int readChunkset(ReadableByteChannel input, MemorySegment buffer) throws IOException {
        ByteBuffer data = buffer.asSlice(0, CHUNKSET_BYTES).asByteBuffer();
        boolean ended = false;
        while (data.hasRemaining() && !ended) {
            ended = input.read(data) < 0;
        }
        buffer.asSlice(data.position(), data.remaining()).fill((byte) 0);
        return data.position();
    }

    private static List<Hash> chunkRoots(Clay clay, MemorySegment buffer) {
        List<MemorySegment> chunks = new ArrayList<>();
        for (long offset = 0; offset < BUFFER_BYTES; offset += FULL_CHUNK_BYTES) {
            chunks.add(buffer.asSlice(offset, FULL_CHUNK_BYTES));
        }
        clay.encode(chunks);
        return chunks.stream().map(Merkle::chunkRoot).toList();
    }
}
