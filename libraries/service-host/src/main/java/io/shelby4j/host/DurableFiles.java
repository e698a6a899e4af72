package io.shelby4j.host;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** File operations whose effects survive a power cut once they have returned. */
public final class DurableFiles {
    /**
     * There is one lock for each folder. It keeps other threads from using a folder before its directory entry is
     * synced, and a hung disk blocks only the folders on it.
     */
    private static final LoadingCache<Path, Object> LOCKS =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build(_ -> new Object());
    /** Folders whose creation failed partway, so that they may exist without having been synced. */
    private static final Set<Path> UNSYNCED = ConcurrentHashMap.newKeySet();

    private DurableFiles() {}

    /** Replaces a file atomically. Only its owner may read the new file. */
    public static void writePrivate(Path file, byte[] content) throws IOException {
        Path temporary = Files.createTempFile(parent(file), "." + file.getFileName(), ".tmp"); // Made with mode 600.
        try {
            Files.write(temporary, content);
            try (FileChannel channel = FileChannel.open(temporary, WRITE)) {
                channel.force(true);
            }
            rename(temporary, file);
        } finally {
            Files.deleteIfExists(temporary);
        }
    }

    /** Atomically renames a file whose content is already synced, and syncs the new directory entry. */
    public static void rename(Path from, Path to) throws IOException {
        Files.move(from, to, ATOMIC_MOVE);
        syncFolder(parent(to));
    }

    /** Creates a folder and its missing parents, and syncs the directory entry of each. */
    public static void createFolders(Path folder) throws IOException {
        synchronized (LOCKS.get(folder)) {
            if (UNSYNCED.contains(folder) || !Files.isDirectory(folder)) {
                createFolders(parent(folder));
                UNSYNCED.add(folder);
                Files.createDirectories(folder);
                syncFolder(parent(folder));
                UNSYNCED.remove(folder);
            }
        }
    }

    public static void syncFolder(Path folder) throws IOException {
        try (FileChannel channel = FileChannel.open(folder, READ)) {
            channel.force(true);
        }
    }

    private static Path parent(Path path) {
        return Objects.requireNonNull(path.toAbsolutePath().getParent());
    }
}
