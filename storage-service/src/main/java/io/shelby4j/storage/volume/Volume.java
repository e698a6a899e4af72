package io.shelby4j.storage.volume;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.shelby4j.coding.Hash;
import io.shelby4j.host.DurableFiles;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.util.FileSystemUtils;

/**
 * One provider's disk. Sealed slots are stored as {@code slots/<blob id mod 256>/<blob id>.<slot>}, open slots beside them with the suffix {@code .open}, and drafts in
 * {@code incoming}. The folder may be emptied at any moment. That is treated as a lost disk, and the volume goes on
 * accepting new blobs.
 */
public final class Volume implements AutoCloseable {
    private static final int SHARDS = 256;
    private static final int THREADS = 4;
    private static final int MAX_QUEUED_TASKS = 256;
    /** This much is left free for anything else that uses the disk. */
    private static final long HEADROOM_BYTES = 64 << 20;

    private static final Pattern SLOT_NAME = Pattern.compile("(\\d{1,18})\\.\\d{1,2}(\\.open)?");

    private final Path root;
    private final long capacityBytes;
    private final ExecutorService threads;
    private final Object scanLock = new Object();
    private final AtomicLong reservedBytes = new AtomicLong();
    private final AtomicLong storedBytes = new AtomicLong();

    /** Anyone may open any number of blobs, so an entry is dropped once it has been unused for longer than any request lasts. */
    private final Cache<SlotRepairs.Key, OpenSlot> openSlots =
            Caffeine.newBuilder().expireAfterAccess(Duration.ofHours(1)).build();

    private final Object prepareLock = new Object();
    private boolean prepared;

    public Volume(Path root, long capacityBytes) {
        this.root = root;
        this.capacityBytes = capacityBytes;

        this.threads = new ThreadPoolExecutor(
                THREADS,
                THREADS,
                0,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(MAX_QUEUED_TASKS),
                Thread.ofPlatform()
                        .name("volume-" + root.getFileName() + "-", 0)
                        .daemon()
                        .factory());
    }

    /**
     * Cleans up after the previous process, which may have left drafts or died between creating a folder and syncing
     * it. It takes effect once. Until it has succeeded, every write tries it again first.
     */
    public void prepare() throws IOException {
        synchronized (prepareLock) {
            if (!prepared) {
                DurableFiles.createFolders(root);
                FileSystemUtils.deleteRecursively(incoming());
                if (Files.exists(slots())) {
                    DurableFiles.syncFolder(slots());
                }
                DurableFiles.syncFolder(root);
                prepared = true;
            }
        }
    }

    /** Tests the disk by writing and syncing one byte. The file is unlinked first, so that it is not left behind. */
    public void probe() throws IOException {
        prepare();
        Path file = root.resolve("probe");
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            Files.delete(file);
            channel.write(ByteBuffer.allocate(1));
            channel.force(true);
        } catch (NoSuchFileException _) {
            // The volume's folder has been removed. The next write creates it again.
        }
    }

    /** Returns the threads for this volume's I/O. Each volume has its own, so that a slow disk delays no other. */
    public Executor executor() {
        return threads;
    }

    public Optional<SlotFile> open(BlobId blob, Slot slot) throws IOException {
        return open(path(blob, slot));
    }

    /** Opens the slot whether it is sealed or still open. The sealed name is tried again last, in case of a rename meanwhile. */
    public Optional<SlotFile> openAny(BlobId blob, Slot slot) throws IOException {
        for (Path file : List.of(path(blob, slot), openPath(blob, slot), path(blob, slot))) {
            Optional<SlotFile> found = open(file);
            if (found.isPresent()) {
                return found;
            }
        }
        return Optional.empty();
    }

    public OpenSlot openSlot(BlobId blob, Slot slot) {
        return openSlots.get(new SlotRepairs.Key(blob, slot), _ -> new OpenSlot(this, blob, slot));
    }

    /** Returns the bytes of chunks that the volume has of a slot, in whole blocks. A crash can leave part of one more. */
    public long length(BlobId blob, Slot slot) throws IOException {
        try {
            return Math.max(0, Files.size(openPath(blob, slot)) - SlotFormat.APPENDED_AT)
                    / BlobLayout.BLOCK_BYTES
                    * BlobLayout.BLOCK_BYTES;
        } catch (NoSuchFileException _) {
            try (SlotFile sealed = open(blob, slot).orElse(null)) {
                return sealed == null ? 0 : sealed.layout().slotBytes();
            }
        }
    }

    private static Optional<SlotFile> open(Path file) throws IOException {
        try {
            return Optional.of(SlotFile.open(file));
        } catch (NoSuchFileException _) {
            return Optional.empty();
        }
    }

    public SlotDraft draft(BlobId blob, Slot slot, BlobLayout layout) throws IOException {
        SlotFormat format = new SlotFormat(blob, slot, layout);
        prepare();
        DurableFiles.createFolders(incoming());
        reserve(format.fileBytes());
        try {
            return new SlotDraft(this, Files.createTempFile(incoming(), blob + "." + slot + ".", ".part"), format);
        } catch (IOException | RuntimeException e) {
            release(format.fileBytes());
            throw e;
        }
    }

    /** Reserves space until it is released, or throws if there is not enough. */
    void reserve(long bytes) {
        long claimed = reservedBytes.addAndGet(bytes);
        if (Math.min(capacityBytes - storedBytes.get() - claimed, freeBytes() - bytes) < 0) {
            release(bytes);
            throw new ProviderException(Reason.FULL, "the volume has no room for " + bytes + " more bytes");
        }
    }

    public long usedBytes() {
        return Math.max(0, storedBytes.get());
    }

    /**
     * Returns the space that is still available: the unused capacity or the disk's free space, whichever is smaller.
     */
    public long roomBytes() {
        return Math.max(0, Math.min(capacityBytes - usedBytes(), freeBytes()));
    }

    private long freeBytes() {
        return root.toFile().getUsableSpace() - HEADROOM_BYTES;
    }

    /** Returns whether the volume's folder is there. If it is not, the next write creates it. */
    public boolean exists() {
        return root.toFile().exists();
    }

    /** Returns whether the disk is out of space. The JDK's exceptions do not say if that is why a write failed. */
    public boolean isFull() {
        return exists() && freeBytes() < 0;
    }

    /**
     * Renames a synced draft to the slot's name, and returns false if the slot already exists. A sealed slot is never
     * replaced, because the provider may have signed a receipt for it and is audited on those bytes.
     */
    synchronized boolean publish(Path draft, SlotFormat format) throws IOException {
        Path target = path(format.blob(), format.slot());
        if (Files.exists(target)) {
            return false;
        }
        DurableFiles.createFolders(shard(format.blob().value()));
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        release(format.fileBytes());
        storedBytes.addAndGet(format.fileBytes());
        return true;
    }

    /** Does the same as {@link #publish}, for a file whose space was not reserved. */
    boolean publishUnreserved(Path file, SlotFormat format) throws IOException {
        boolean published = publish(file, format);
        reservedBytes.addAndGet(published ? format.fileBytes() : 0);
        return published;
    }

    /** Makes the name of a sealed slot durable, and returns the root that it was sealed with. */
    public Optional<Hash> confirm(BlobId blob, Slot slot) throws IOException {
        Optional<SlotFile> sealed = open(blob, slot);
        if (sealed.isEmpty()) {
            return Optional.empty();
        }
        try (SlotFile file = sealed.get()) {
            prepare();
            DurableFiles.syncFolder(shard(blob.value()));
            return Optional.of(file.root());
        }
    }

    void countUsed(long bytes) {
        storedBytes.addAndGet(bytes);
    }

    void release(long bytes) {
        reservedBytes.addAndGet(-bytes);
    }

    /** Removes any slots of the blob that this volume has. */
    public void remove(BlobId blob) throws IOException {
        for (Slot slot : Slot.all()) {
            delete(path(blob, slot));
            removeOpen(blob, slot);
        }
    }

    void removeOpen(BlobId blob, Slot slot) throws IOException {
        openSlots.invalidate(new SlotRepairs.Key(blob, slot));
        delete(openPath(blob, slot));
    }

    private void delete(Path file) throws IOException {
        long size = file.toFile().length();
        if (size > 0 && Files.deleteIfExists(file)) {
            storedBytes.addAndGet(-size);
        }
    }

    /** Passes the ids of the stored blobs to {@code batch}, one folder at a time, and recounts the used space. */
    public void scan(Consumer<Set<BlobId>> batch) throws IOException {
        synchronized (scanLock) {
            walk(batch);
        }
    }

    private void walk(Consumer<Set<BlobId>> batch) throws IOException {
        long counted = storedBytes.get();
        long found = 0;
        for (int shard = 0; shard < SHARDS; shard++) {
            Set<BlobId> blobs = new HashSet<>();
            try (DirectoryStream<Path> files = Files.newDirectoryStream(shard(shard))) {
                for (Path file : files) {
                    Matcher name = SLOT_NAME.matcher(String.valueOf(file.getFileName()));
                    if (name.matches()) {
                        blobs.add(new BlobId(Long.parseLong(name.group(1))));
                        found += file.toFile().length();
                    }
                }
            } catch (NoSuchFileException _) {
                continue;
            }
            batch.accept(blobs);
        }
        storedBytes.addAndGet(found - counted);
    }

    private Path incoming() {
        return root.resolve("incoming");
    }

    Path repairs() {
        return root.resolve("mending");
    }

    private Path slots() {
        return root.resolve("slots");
    }

    private Path shard(long number) {
        return slots().resolve(HexFormat.of().toHexDigits((byte) (number % SHARDS)));
    }

    Path folderOf(BlobId blob) {
        return shard(blob.value());
    }

    Path openPath(BlobId blob, Slot slot) {
        return folderOf(blob).resolve(blob + "." + slot + ".open");
    }

    Path path(BlobId blob, Slot slot) {
        return shard(blob.value()).resolve(blob + "." + slot);
    }

    @Override
    public String toString() {
        return root.toString();
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
