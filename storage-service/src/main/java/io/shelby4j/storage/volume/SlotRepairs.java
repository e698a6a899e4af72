package io.shelby4j.storage.volume;

import io.shelby4j.host.DurableFiles;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Repairs the missing and damaged slots of one volume.
 *
 * <p>A damaged slot is patched in place, so that its intact chunks can still be served, and an empty marker file in the
 * folder {@code mending} records the damage. A missing slot is assembled in that folder, and renamed once it is
 * complete. Progress needs no separate record: every chunk is stored with its proof, so after a crash the file itself
 * shows which chunks are done.
 */
public final class SlotRepairs {
    private static final Pattern FILE_NAME = Pattern.compile("(\\d{1,18})\\.(\\d|1[0-5])");

    private final Volume volume;
    private final Map<Key, Repair> started = new ConcurrentHashMap<>();

    public record Key(BlobId blob, Slot slot) {}

    /** A repair in progress, with the chunksets that it still needs. It is guarded by the monitor of {@code wanted}. */
    private record Repair(VerifiedSlot slot, BitSet wanted) {}

    public SlotRepairs(Volume volume) {
        this.volume = volume;
    }

    public boolean isPresent(BlobId blob, Slot slot) {
        return Files.exists(volume.path(blob, slot));
    }

    public VerifiedSlot stored(BlobRecord blob, Slot slot) {
        return new VerifiedSlot(volume.path(blob.id(), slot), blob, slot);
    }

    /** Records that this chunk is damaged, in a way that survives a restart. A missing slot needs no marker. */
    public void markDamaged(Key key, int chunkset) throws IOException {
        if (!isPresent(key.blob(), key.slot())) {
            return;
        }
        create(key);
        Repair repair = started.get(key);
        if (repair != null) {
            synchronized (repair.wanted()) {
                repair.wanted().set(chunkset);
            }
        }
    }

    public boolean isUnfinished(Key key) {
        return Files.exists(path(key));
    }

    /** Returns the slots that are marked as damaged or are partly rebuilt. */
    public List<Key> unfinished(int limit) throws IOException {
        try (Stream<Path> files = Files.list(volume.repairs())) {
            return files.map(file -> FILE_NAME.matcher(String.valueOf(file.getFileName())))
                    .filter(Matcher::matches)
                    .limit(limit)
                    .map(name -> new Key(
                            new BlobId(Long.parseLong(name.group(1))), new Slot(Integer.parseInt(name.group(2)))))
                    .toList();
        } catch (NoSuchFileException _) {
            return List.of();
        }
    }

    /**
     * Starts or resumes a repair, and returns the chunksets whose chunks are still needed. The file is read through
     * only once, however often the repair is resumed.
     */
    public BitSet start(BlobRecord blob, Slot slot) throws IOException {
        Key key = new Key(blob.id(), slot);
        Repair repair = started.get(key);
        boolean present = isPresent(blob.id(), slot);
        Path current = present ? volume.path(blob.id(), slot) : path(key);
        if (repair == null || !repair.slot().file().equals(current) || !Files.exists(current)) {
            started.remove(key);
            VerifiedSlot file = present ? stored(blob, slot) : createPartialSlot(blob, key);
            repair = new Repair(file, file.damagedChunksets());
            started.put(key, repair);
        }
        synchronized (repair.wanted()) {
            return (BitSet) repair.wanted().clone();
        }
    }

    /**
     * Verifies a chunk that is followed by its proof, and stores it durably. Returns false if the chunk was not needed.
     */
    public boolean write(Key key, int chunkset, ByteBuffer proved) throws IOException {
        Repair repair = requireStarted(key);
        synchronized (repair.wanted()) {
            if (!repair.wanted().get(chunkset)) {
                return false;
            }
            repair.slot().write(chunkset, proved);
            repair.wanted().clear(chunkset);
            return true;
        }
    }

    /** Completes the repair, and returns once the whole slot is durable under its final name. */
    public void finish(Key key) throws IOException {
        Repair repair = requireStarted(key);
        synchronized (repair.wanted()) {
            if (!repair.wanted().isEmpty()) {
                throw new ProviderException(
                        Reason.MISMATCH, repair.wanted().cardinality() + " chunks are still wanted");
            }
            started.remove(key);
            repair.slot().writeHeader();
            if (repair.slot().file().equals(path(key))) {
                publish(repair.slot());
            }
            if (volume.confirm(key.blob(), key.slot()).isEmpty()) {
                throw new IOException("the repaired slot has vanished");
            }
            // A provider that missed an append still has the part that came before it.
            volume.removeOpen(key.blob(), key.slot());
            Files.deleteIfExists(path(key));
        }
    }

    /** Removes the marker or the partial file of a repair that is no longer needed. */
    public void abandon(Key key) throws IOException {
        started.remove(key);
        Files.deleteIfExists(path(key));
    }

    private VerifiedSlot createPartialSlot(BlobRecord blob, Key key) throws IOException {
        VerifiedSlot file = new VerifiedSlot(path(key), blob, key.slot());
        DurableFiles.createFolders(volume.repairs());
        // Checks for space now, so that a repair is not refused after all its chunks have been paid for.
        long rest = Math.max(0, file.format().fileBytes() - file.file().toFile().length());
        volume.reserve(rest);
        volume.release(rest);
        create(key);
        return file;
    }

    private void publish(VerifiedSlot file) throws IOException {
        if (!volume.publishUnreserved(file.file(), file.format())) {
            throw new ProviderException(Reason.MISMATCH, "the slot's writer has sealed it meanwhile");
        }
    }

    private Repair requireStarted(Key key) {
        Repair repair = started.get(key);
        if (repair == null) {
            throw new ProviderException(Reason.MISMATCH, "the repair of this slot has not been started");
        }
        return repair;
    }

    private void create(Key key) throws IOException {
        DurableFiles.createFolders(volume.repairs());
        FileChannel.open(path(key), StandardOpenOption.CREATE, StandardOpenOption.WRITE)
                .close();
    }

    private Path path(Key key) {
        return volume.repairs().resolve(key.blob() + "." + key.slot());
    }
}
