package io.shelby4j.testkit.disk;

import static java.util.Objects.requireNonNull;

import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.CopyOption;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.springframework.util.FileSystemUtils;

/**
 * A disk that guarantees only what POSIX does. Its files are real, and play the part of the page cache, while it tracks
 * which pages and directory entries have not been synced. A power cut keeps or drops each of those independently, so it
 * can tear and reorder writes, and undo renames and removals. Nothing is written back without a sync, so waiting cannot
 * hide a missing one.
 *
 * <p>A process reaches the disk through a {@link Mount}, and cannot affect the disk once its mount has ended.
 */
public final class SimulatedDisk {
    public enum Trouble {
        /** The disk reports no free space, and fails each write half-way. */
        FULL,
        /** Every call fails. */
        FAILING,
        /** Every call blocks until the trouble ends. */
        HUNG
    }

    public interface Action {
        void run() throws IOException;
    }

    public interface Call<T> {
        T make() throws IOException;
    }

    private final Path root;
    private final Path backupLinks;
    private final List<Trouble> troubles = new ArrayList<>();
    private Inode.Folder rootFolder = new Inode.Folder();
    private long files;
    private long stepsToTrap = -1;
    private Action trap = () -> {};

    public SimulatedDisk(Path folder) throws IOException {
        this.root = Files.createDirectories(folder.resolve("volume"));
        this.backupLinks = Files.createDirectories(folder.resolve("spares"));
    }

    /** Returns the real folder, which a test may inspect. */
    public Path root() {
        return root;
    }

    public synchronized void begin(Trouble trouble) {
        troubles.add(trouble);
    }

    public synchronized void end(Trouble trouble) {
        troubles.remove(trouble);
        notifyAll();
    }

    synchronized boolean has(Trouble trouble) {
        return troubles.contains(trouble);
    }

    /**
     * Runs the action once, between the next {@code steps} changes or syncs and the one after them. A negative number
     * disarms it.
     */
    public synchronized void trap(long steps, Action action) {
        stepsToTrap = steps;
        trap = action;
    }

    /**
     * Simulates a power cut, in which each unsynced change survives with the given probability. Every mount must have
     * ended.
     */
    public synchronized void cutPower(RandomGenerator random, double chance) throws IOException {
        FileSystemUtils.deleteRecursively(root);
        rootFolder.restoreAfterPowerCut(random, chance, root);
        for (Path backupLink : Disks.files(List.of(backupLinks))) {
            if (Files.getAttribute(backupLink, "unix:nlink").equals(1)) {
                Files.delete(backupLink);
            }
        }
    }

    /** Puts an empty disk in this one's place. */
    public synchronized void replace() throws IOException {
        rootFolder = new Inode.Folder();
        Disks.empty(root);
    }

    public synchronized List<Path> files() {
        return Disks.files(List.of(root));
    }

    public synchronized List<Path> slotFiles() {
        return Disks.slotFiles(root);
    }

    /** Keeps processes off the disk while a test damages the real files. */
    public synchronized <T> T whileLocked(Call<T> call) throws IOException {
        return call.make();
    }

    synchronized <T> T read(Mount mount, Call<T> call) throws IOException {
        try {
            while (has(Trouble.HUNG)) {
                wait();
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
        requireWorking(mount);
        return call.make();
    }

    synchronized <T> T change(Mount mount, Call<T> call) throws IOException {
        return read(mount, () -> {
            if (stepsToTrap-- == 0) {
                trap.run();
                requireWorking(mount);
            }
            return call.make();
        });
    }

    private void requireWorking(Mount mount) throws IOException {
        if (mount.hasEnded() || has(Trouble.FAILING)) {
            throw new IOException("Input/output error");
        }
    }

    void requireRoom() throws IOException {
        if (has(Trouble.FULL)) {
            throw new IOException("No space left on device");
        }
    }

    /** A file that is opened only for reading gets the real channel, because {@code sendfile} accepts no other kind. */
    FileChannel open(Mount mount, Path path, Set<? extends OpenOption> options) throws IOException {
        if (options.contains(StandardOpenOption.APPEND) || options.contains(StandardOpenOption.DSYNC)) {
            throw new UnsupportedOperationException("not modelled: " + options);
        }
        return read(mount, () -> {
            boolean creates =
                    options.contains(StandardOpenOption.CREATE) || options.contains(StandardOpenOption.CREATE_NEW);
            if (creates && !Files.exists(path)) {
                return change(mount, () -> create(mount, path, options));
            }
            Set<OpenOption> withoutTruncate = new HashSet<>(options);
            boolean truncates = withoutTruncate.remove(StandardOpenOption.TRUNCATE_EXISTING);
            FileChannel real = FileChannel.open(path, withoutTruncate);
            if (!path.startsWith(root) || (!options.contains(StandardOpenOption.WRITE) && !Files.isDirectory(path))) {
                return real;
            }
            FileChannel tracked = new TrackedChannel(real, find(path), this, mount);
            return truncates ? tracked.truncate(0) : tracked;
        });
    }

    private FileChannel create(Mount mount, Path path, Set<? extends OpenOption> options) throws IOException {
        requireRoom();
        FileChannel real = FileChannel.open(path, options);
        Inode content = new Inode.Content(Files.createLink(backupLinks.resolve(Long.toString(files++)), path));
        link(path, content);
        return new TrackedChannel(real, content, this, mount);
    }

    void createFolder(Mount mount, Path path) throws IOException {
        change(mount, () -> {
            if (!Files.exists(path)) {
                requireRoom();
            }
            Files.createDirectory(path);
            link(path, new Inode.Folder());
            return true;
        });
    }

    void move(Mount mount, Path from, Path to, CopyOption... options) throws IOException {
        change(mount, () -> {
            Files.move(from, to, options);
            link(to, unlink(from));
            return true;
        });
    }

    void delete(Mount mount, Path path) throws IOException {
        change(mount, () -> {
            Files.delete(path);
            return unlink(path);
        });
    }

    private void link(Path path, Inode inode) {
        siblingsOf(path).put(path.getFileName().toString(), inode);
    }

    private Inode unlink(Path path) {
        return requireNonNull(siblingsOf(path).remove(path.getFileName().toString()));
    }

    private Inode find(Path path) {
        return path.equals(root)
                ? rootFolder
                : requireNonNull(siblingsOf(path).get(path.getFileName().toString()));
    }

    private Map<String, Inode> siblingsOf(Path path) {
        return ((Inode.Folder) find(requireNonNull(path.getParent()))).entries;
    }
}
