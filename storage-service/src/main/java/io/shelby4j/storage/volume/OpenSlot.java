package io.shelby4j.storage.volume;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.netty.buffer.ByteBuf;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.host.Buffers;
import io.shelby4j.host.DurableFiles;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.Append;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Gatherers;

/**
 * The slot of an open blob, which grows by appends until it is sealed.
 *
 * <p>Appends are applied in order and never overwrite, so the file's length is all that has to survive a restart. Blocks are hashed as they arrive, while they are in the CPU's cache. The hashes are kept only in memory, and sealing reads the file back if they have been lost.
 */
public final class OpenSlot {
    /** The hashes of all the blocks of recently used slots. The limit is enough for 8 GiB of blocks in one process. */
    private static final Cache<OpenSlot, List<Hash>> hashesInMemory = Caffeine.newBuilder()
            .maximumWeight(1 << 19)
            .weigher((OpenSlot _, List<Hash> hashes) -> hashes.size())
            .expireAfterAccess(Duration.ofMinutes(10))
            .executor(Runnable::run)
            .build();

    private final Volume volume;
    private final BlobId blob;
    private final Slot slot;
    private final Path file;

    /** The appends that arrived early, by the length that each waits for. Guarded by this object, like the file's contents. */
    private final NavigableMap<Long, CompletableFuture<Void>> waiting = new TreeMap<>();

    /** Held during a sync, so that the appends that are written meanwhile can share the next one. */
    private final Object syncLock = new Object();

    private final AtomicLong writes = new AtomicLong();
    private long syncedWrites;
    private volatile boolean nameIsDurable;

    /** After a failed sync the kernel may have dropped the pages, and would let the next sync succeed. */
    private volatile boolean syncFailed;

    OpenSlot(Volume volume, BlobId blob, Slot slot) {
        this.volume = volume;
        this.blob = blob;
        this.slot = slot;
        this.file = volume.openPath(blob, slot);
    }

    /** Returns a future that completes once the appends before this one have been written. */
    public synchronized CompletableFuture<Void> turnOf(Append append) throws IOException {
        long length = volume.length(blob, slot);
        if (length < append.acknowledged()) {
            throw behind(length);
        }
        return length >= append.offset()
                ? CompletableFuture.completedFuture(null)
                : waiting.computeIfAbsent(append.offset(), _ -> new CompletableFuture<>());
    }

    /** Returns once the blocks are durable. Repeating an append changes nothing. */
    public void append(long offset, ByteBuffer blocks) throws IOException {
        long write = write(offset, blocks);
        synchronized (syncLock) {
            if (syncedWrites < write) {
                long covered = writes.get();
                try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
                    sync(channel);
                }
                if (!nameIsDurable) {
                    DurableFiles.syncFolder(volume.folderOf(blob));
                    nameIsDurable = true;
                }
                syncedWrites = covered;
            }
        }
    }

    /** Returns the number of this write, which a sync must cover. */
    private synchronized long write(long offset, ByteBuffer blocks) throws IOException {
        if (Files.exists(volume.path(blob, slot))) {
            throw new ProviderException(Reason.MISMATCH, "blob " + blob + " is closed");
        }
        long length = volume.length(blob, slot);
        if (offset > length) {
            throw behind(length);
        }
        int known = (int) Math.min(blocks.remaining(), length - offset);
        int added = blocks.remaining() - known;
        volume.reserve(added);
        try (FileChannel channel =
                length == 0 ? create() : FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            if (!SlotIo.read(channel, SlotFormat.APPENDED_AT + offset, known).equals(blocks.slice(0, known))) {
                throw new ProviderException(Reason.MISMATCH, "the slot already has other bytes at offset " + offset);
            }
            put(channel, SlotFormat.APPENDED_AT + offset + known, blocks.slice(known, added));
            volume.countUsed(added + (length == 0 ? SlotFormat.APPENDED_AT : 0));
        } finally {
            volume.release(added);
        }
        remember(length, blocks.slice(known, added));
        Map<Long, CompletableFuture<Void>> due = waiting.headMap(length + added, true);
        List<CompletableFuture<Void>> turns = List.copyOf(due.values());
        due.clear();
        turns.forEach(turn -> turn.complete(null));
        return writes.incrementAndGet();
    }

    /** Filling the page cache costs more than hashing does, and a healthy network never reads parity. */
    private void put(FileChannel channel, long at, ByteBuffer blocks) throws IOException {
        if (slot.index() < BlobLayout.DATA_CHUNKS || !LinuxIo.tryWriteDirect(file, at, blocks)) {
            SlotIo.put(channel, at, blocks);
        }
    }

    private void remember(long offset, ByteBuffer added) {
        List<Hash> hashes = offset == 0 ? new ArrayList<>() : hashesInMemory.getIfPresent(this);
        if (hashes == null || (long) hashes.size() * BlobLayout.BLOCK_BYTES != offset) {
            hashesInMemory.invalidate(this);
        } else if (added.hasRemaining()) {
            hashes.addAll(Merkle.blockHashes(MemorySegment.ofBuffer(added)));
            hashesInMemory.put(this, hashes);
        }
    }

    private FileChannel create() throws IOException {
        volume.prepare();
        DurableFiles.createFolders(volume.folderOf(blob));
        nameIsDurable = false;
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            SlotIo.put(channel, 0, SlotFormat.openHeader(blob, slot));
        }
        return FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
    }

    /**
     * Checks the slot against the root, and makes it a sealed slot with this layout. Any later bytes are dropped: they are
     * from appends that missed their quorum. It does nothing if the slot is sealed already.
     */
    public synchronized void seal(BlobLayout layout, SealRequest seal) throws IOException {
        if (Files.exists(volume.path(blob, slot))) {
            return;
        }
        long length = volume.length(blob, slot);
        if (length < layout.slotBytes()) {
            throw behind(length);
        }
        SlotFormat format = new SlotFormat(blob, slot, layout);
        long fileBytes;
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            List<List<Hash>> blockHashes = blockHashes(channel, format);
            SlotPaths paths = SlotPaths.verify(
                    format, blockHashes.stream().map(Merkle::root).toList(), seal);
            fileBytes = channel.size();
            channel.truncate(format.blockHashesAt(0));
            for (int chunkset = 0; chunkset < blockHashes.size(); chunkset++) {
                SlotIo.put(channel, format.blockHashesAt(chunkset), SlotIo.bytes(blockHashes.get(chunkset)));
            }
            paths.writeWithHeader(channel);
            sync(channel);
        }
        if (volume.publishUnreserved(file, format)) {
            volume.countUsed(-fileBytes);
        }
    }

    /** Returns the hashes of each chunk's blocks. */
    private List<List<Hash>> blockHashes(FileChannel channel, SlotFormat format) throws IOException {
        List<Hash> known = hashesInMemory.asMap().remove(this);
        long blocks = format.layout().slotBytes() / BlobLayout.BLOCK_BYTES;
        return known == null || known.size() < blocks
                ? hashBlocks(channel, format)
                : known.stream()
                        .limit(blocks)
                        .gather(Gatherers.windowFixed(BlobLayout.FULL_CHUNK_BYTES / BlobLayout.BLOCK_BYTES))
                        .toList();
    }

    private static List<List<Hash>> hashBlocks(FileChannel channel, SlotFormat format) throws IOException {
        List<List<Hash>> hashes = new ArrayList<>();
        ByteBuf buffer = Buffers.direct(format.layout().chunkBytes(0));
        try {
            for (int chunkset = 0; chunkset < format.layout().chunksets(); chunkset++) {
                ByteBuffer chunk = buffer.nioBuffer(0, format.layout().chunkBytes(chunkset));
                hashes.add(Merkle.blockHashes(
                        MemorySegment.ofBuffer(SlotIo.fill(channel, format.chunkAt(chunkset), chunk))));
            }
            return hashes;
        } finally {
            buffer.release();
        }
    }

    private void sync(FileChannel channel) throws IOException {
        if (syncFailed) {
            throw new IOException("an earlier sync of " + file + " failed");
        }
        try {
            channel.force(false);
        } catch (IOException e) {
            syncFailed = true;
            throw e;
        }
    }

    private ProviderException behind(long length) {
        return new ProviderException(
                Reason.MISMATCH, "only " + length + " bytes of slot " + slot + " of blob " + blob + " are here");
    }
}
