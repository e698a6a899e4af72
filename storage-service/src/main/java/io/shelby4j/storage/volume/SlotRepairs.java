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
 * A volume's damaged slots, on their way to being whole.
 *
 * <p>A slot that is still there is patched in place, so that its sound chunks go on being served, and an empty file in
 * {@code mending} remembers it. A missing slot is built up in that folder, and renamed once it is whole. Progress is
 * recorded nowhere: every chunk is kept with its proof, so after a crash the file itself shows what is done.
 */
public final class SlotRepairs {
    private static final Pattern NAME = Pattern.compile("(\\d{1,18})\\.(\\d|1[0-5])");

    private final Volume volume;
    private final Map<Name, Mend> started = new ConcurrentHashMap<>();

    public record Name(BlobId blob, Slot slot) {}

    /** Guarded by {@code wanted}. */
    private record Mend(VerifiedSlot slot, BitSet wanted) {}

    public SlotRepairs(Volume volume) {
        this.volume = volume;
    }

    public boolean isPresent(BlobId blob, Slot slot) {
        return Files.exists(volume.path(blob, slot));
    }

    public VerifiedSlot stored(BlobRecord blob, Slot slot) {
        return new VerifiedSlot(volume.path(blob.id(), slot), blob, slot);
    }

    /** Remembers, also across a restart, that this chunk is not sound. A missing slot needs no note. */
    public void note(Name name, int chunkset) throws IOException {
        if (!isPresent(name.blob(), name.slot())) {
            return;
        }
        create(name);
        Mend mend = started.get(name);
        if (mend != null) {
            synchronized (mend.wanted()) {
                mend.wanted().set(chunkset);
            }
        }
    }

    public boolean isUnfinished(Name name) {
        return Files.exists(path(name));
    }

    /** The slots that were noted or begun, and not finished. */
    public List<Name> unfinished(int limit) throws IOException {
        try (Stream<Path> files = Files.list(volume.repairs())) {
            return files.map(file -> NAME.matcher(String.valueOf(file.getFileName())))
                    .filter(Matcher::matches)
                    .limit(limit)
                    .map(name -> new Name(
                            new BlobId(Long.parseLong(name.group(1))), new Slot(Integer.parseInt(name.group(2)))))
                    .toList();
        } catch (NoSuchFileException _) {
            return List.of();
        }
    }

    /** Returns the chunksets whose chunks are wanted. A slot is read through once, however often its repair fails. */
    public BitSet start(BlobRecord blob, Slot slot) throws IOException {
        Name name = new Name(blob.id(), slot);
        Mend mend = started.get(name);
        boolean present = isPresent(blob.id(), slot);
        Path current = present ? volume.path(blob.id(), slot) : path(name);
        if (mend == null || !mend.slot().file().equals(current) || !Files.exists(current)) {
            started.remove(name);
            VerifiedSlot file = present ? stored(blob, slot) : begin(blob, name);
            mend = new Mend(file, file.unproved());
            started.put(name, mend);
        }
        synchronized (mend.wanted()) {
            return (BitSet) mend.wanted().clone();
        }
    }

    /** Takes a chunk that is followed by its proof, and makes it durable. Returns whether it was wanted. */
    public boolean write(Name name, int chunkset, ByteBuffer proved) throws IOException {
        Mend mend = require(name);
        synchronized (mend.wanted()) {
            if (!mend.wanted().get(chunkset)) {
                return false;
            }
            mend.slot().write(chunkset, proved);
            mend.wanted().clear(chunkset);
            return true;
        }
    }

    /** Returns once the slot is whole and durable under its name. */
    public void finish(Name name) throws IOException {
        Mend mend = require(name);
        synchronized (mend.wanted()) {
            if (!mend.wanted().isEmpty()) {
                throw new ProviderException(Reason.MISMATCH, mend.wanted().cardinality() + " chunks are still wanted");
            }
            started.remove(name);
            mend.slot().writeHeader();
            if (mend.slot().file().equals(path(name))) {
                publish(mend.slot());
            }
            if (volume.confirm(name.blob(), name.slot()).isEmpty()) {
                throw new IOException("the mended slot has vanished");
            }
            Files.deleteIfExists(path(name));
        }
    }

    /** Drops what was done towards a slot that is no longer needed. */
    public void abandon(Name name) throws IOException {
        started.remove(name);
        Files.deleteIfExists(path(name));
    }

    private VerifiedSlot begin(BlobRecord blob, Name name) throws IOException {
        VerifiedSlot file = new VerifiedSlot(path(name), blob, name.slot());
        DurableFiles.createFolders(volume.repairs());
        // Refused now if there is no room, and not after every chunk has been paid for.
        long rest = Math.max(0, file.format().fileBytes() - file.file().toFile().length());
        volume.reserve(rest);
        volume.release(rest);
        create(name);
        return file;
    }

    private void publish(VerifiedSlot file) throws IOException {
        if (!volume.adopt(file.file(), file.format())) {
            throw new ProviderException(Reason.MISMATCH, "the slot's writer has sealed it meanwhile");
        }
    }

    private Mend require(Name name) {
        Mend mend = started.get(name);
        if (mend == null) {
            throw new ProviderException(Reason.MISMATCH, "the mending of this slot has not been started");
        }
        return mend;
    }

    private void create(Name name) throws IOException {
        DurableFiles.createFolders(volume.repairs());
        FileChannel.open(path(name), StandardOpenOption.CREATE, StandardOpenOption.WRITE)
                .close();
    }

    private Path path(Name name) {
        return volume.repairs().resolve(name.blob() + "." + name.slot());
    }
}
