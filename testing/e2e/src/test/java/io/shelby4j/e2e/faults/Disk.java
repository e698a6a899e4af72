package io.shelby4j.e2e.faults;

import io.shelby4j.e2e.Disks;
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
 * A disk that keeps only what POSIX promises. Its files are real, and stand for the page cache; beside them it notes
 * which pages and which names have not been synced. A power cut keeps or drops each of those by itself, so it tears
 * writes, reorders them, and undoes renames and removals. Nothing is ever written back unasked, so a missing sync is not
 * hidden by waiting.
 *
 * <p>A process reaches the disk through a {@link Mount}, and has no effect on it once that has ended.
 */
final class Disk {
    enum Trouble {
        /** Has no space to report, and fails each write half-way. */
        FULL,
        /** Fails every call. */
        FAILING,
        /** Holds every call until the trouble is over. */
        HUNG
    }

    interface Action {
        void run() throws IOException;
    }

    interface Call<T> {
        T make() throws IOException;
    }

    private final Path root;
    private final Path spares;
    private final List<Trouble> troubles = new ArrayList<>();
    private Inode.Folder top = new Inode.Folder();
    private long files;
    private long stepsToTrap = -1;
    private Action trap = () -> {};

    Disk(Path folder) throws IOException {
        this.root = Files.createDirectories(folder.resolve("volume"));
        this.spares = Files.createDirectories(folder.resolve("spares"));
    }

    /** The real folder, for a test to look at. */
    Path root() {
        return root;
    }

    synchronized void begin(Trouble trouble) {
        troubles.add(trouble);
    }

    synchronized void end(Trouble trouble) {
        troubles.remove(trouble);
        notifyAll();
    }

    synchronized boolean has(Trouble trouble) {
        return troubles.contains(trouble);
    }

    /** Runs the action once, after this many more changes and syncs and before the next. */
    synchronized void trap(long steps, Action action) {
        stepsToTrap = steps;
        trap = action;
    }

    /** Keeps each thing that was not synced with this chance. Every mount must have ended. */
    synchronized void cutPower(RandomGenerator random, double chance) throws IOException {
        FileSystemUtils.deleteRecursively(root);
        top.survive(random, chance, root);
        for (Path spare : Disks.files(List.of(spares))) {
            if (Files.getAttribute(spare, "unix:nlink").equals(1)) {
                Files.delete(spare);
            }
        }
    }

    /** Puts an empty disk in this one's place. */
    synchronized void replace() throws IOException {
        top = new Inode.Folder();
        Disks.empty(root);
    }

    synchronized List<Path> files() {
        return Disks.files(List.of(root));
    }

    /** For a test's own damage to the real files. */
    synchronized <T> T still(Call<T> call) throws IOException {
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
        requireAnswer(mount);
        return call.make();
    }

    synchronized <T> T change(Mount mount, Call<T> call) throws IOException {
        return read(mount, () -> {
            if (stepsToTrap-- == 0) {
                trap.run();
                requireAnswer(mount);
            }
            return call.make();
        });
    }

    private void requireAnswer(Mount mount) throws IOException {
        if (mount.hasEnded() || has(Trouble.FAILING)) {
            throw new IOException("Input/output error");
        }
    }

    void requireRoom() throws IOException {
        if (has(Trouble.FULL)) {
            throw new IOException("No space left on device");
        }
    }

    /** A file that is only read gets the real channel, which is the only kind that {@code sendfile} takes. */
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
            Set<OpenOption> keeping = new HashSet<>(options);
            boolean truncates = keeping.remove(StandardOpenOption.TRUNCATE_EXISTING);
            FileChannel real = FileChannel.open(path, keeping);
            if (!path.startsWith(root) || (!options.contains(StandardOpenOption.WRITE) && !Files.isDirectory(path))) {
                return real;
            }
            FileChannel watched = new WatchedChannel(real, find(path), this, mount);
            return truncates ? watched.truncate(0) : watched;
        });
    }

    private FileChannel create(Mount mount, Path path, Set<? extends OpenOption> options) throws IOException {
        requireRoom();
        FileChannel real = FileChannel.open(path, options);
        Inode content = new Inode.Content(Files.createLink(spares.resolve(Long.toString(files++)), path));
        enter(path, content);
        return new WatchedChannel(real, content, this, mount);
    }

    void createFolder(Mount mount, Path path) throws IOException {
        change(mount, () -> {
            if (!Files.exists(path)) {
                requireRoom();
            }
            Files.createDirectory(path);
            return enter(path, new Inode.Folder());
        });
    }

    void move(Mount mount, Path from, Path to, CopyOption... options) throws IOException {
        change(mount, () -> {
            Files.move(from, to, options);
            return enter(to, strike(from));
        });
    }

    void delete(Mount mount, Path path) throws IOException {
        change(mount, () -> {
            Files.delete(path);
            return strike(path);
        });
    }

    private Inode enter(Path path, Inode inode) {
        return entriesOf(path.getParent()).put(path.getFileName().toString(), inode);
    }

    private Inode strike(Path path) {
        return entriesOf(path.getParent()).remove(path.getFileName().toString());
    }

    private Inode find(Path path) {
        return path.equals(root)
                ? top
                : entriesOf(path.getParent()).get(path.getFileName().toString());
    }

    private Map<String, Inode> entriesOf(Path folder) {
        return ((Inode.Folder) find(folder)).entries;
    }
}
