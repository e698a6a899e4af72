package io.shelby4j.storage.volume;

import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SealRequest;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A slot whose chunks are still arriving. The root of each chunk is kept in memory, so that sealing need not read
 * anything back. A draft therefore does not survive a restart: its writer must start again, or go on without this
 * provider.
 */
public final class SlotDraft {
    private final Volume volume;
    private final Path file;
    private final SlotFormat format;
    private final Map<Integer, Hash> chunkRoots = new HashMap<>();
    private boolean finished;
    private volatile long lastWriteNanos = System.nanoTime();

    SlotDraft(Volume volume, Path file, SlotFormat format) {
        this.volume = volume;
        this.file = file;
        this.format = format;
    }

    /** Writes one chunk. Chunks may arrive in any order, and a repeated chunk replaces the earlier one. */
    public synchronized void write(int chunkset, ByteBuffer chunk) throws IOException {
        List<Hash> blockHashes = Merkle.blockHashes(MemorySegment.ofBuffer(chunk));
        chunkRoots.remove(chunkset);
        try (FileChannel channel = open()) {
            SlotIo.put(channel, format.blockHashesAt(chunkset), SlotIo.bytes(blockHashes));
            SlotIo.put(channel, format.chunkAt(chunkset), chunk.slice());
        }
        LinuxIo.startWriteBack(file, format.chunkAt(chunkset), chunk.remaining());
        chunkRoots.put(chunkset, Merkle.root(blockHashes));
        lastWriteNanos = System.nanoTime();
    }

    public long lastWriteNanos() {
        return lastWriteNanos;
    }

    /** Checks the chunks against the root, syncs the file, and renames it to the slot's name. */
    public synchronized void seal(SealRequest seal) throws IOException {
        SlotPaths paths = SlotPaths.verify(format, allChunkRoots(), seal);
        try (FileChannel channel = open()) {
            paths.writeWithHeader(channel);
            sync(channel);
        }
        finished = volume.publish(file, format);
    }

    /** A failed sync discards the draft, because the kernel may drop the dirty pages and let the next sync succeed. */
    private void sync(FileChannel channel) throws IOException {
        try {
            channel.force(true);
        } catch (IOException e) {
            discard();
            throw e;
        }
    }

    /** Removes the draft, unless it became the slot's file. */
    public synchronized void discard() throws IOException {
        if (!finished) {
            finished = true;
            volume.release(format.fileBytes());
            Files.deleteIfExists(file);
        }
    }

    private List<Hash> allChunkRoots() {
        List<Hash> roots = new ArrayList<>();
        for (int chunkset = 0; chunkset < format.layout().chunksets(); chunkset++) {
            Hash chunkRoot = chunkRoots.get(chunkset);
            if (chunkRoot == null) {
                throw new ProviderException(Reason.MISMATCH, "the chunk of chunkset " + chunkset + " has not arrived");
            }
            roots.add(chunkRoot);
        }
        return roots;
    }

    /**
     * Does not create the file, because a draft that was lost with its disk must not reappear without its earlier
     * chunks.
     */
    private FileChannel open() throws IOException {
        return FileChannel.open(file, StandardOpenOption.WRITE);
    }
}
