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

/** File operations that survive a power cut once they return. */
public final class DurableFiles {
    /** One for each folder, so that nobody uses it before its name is synced, and a disk that hangs holds up no other. */
    private static final LoadingCache<Path, Object> LOCKS =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build(_ -> new Object());
    /** Folders that may exist although their creation failed. */
    private static final Set<Path> UNSYNCED = ConcurrentHashMap.newKeySet();

    private DurableFiles() {}

    /** Replaces a file whole or not at all. Only its owner may read it. */
    public static void writePrivate(Path file, byte[] content) throws IOException {
        Path draft = Files.createTempFile(parent(file), "." + file.getFileName(), ".tmp"); // Made with mode 600.
        try {
            Files.write(draft, content);
            try (FileChannel channel = FileChannel.open(draft, WRITE)) {
                channel.force(true);
            }
            rename(draft, file);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Gives an already synced file its final name. */
    public static void rename(Path from, Path to) throws IOException {
        Files.move(from, to, ATOMIC_MOVE);
        syncFolder(parent(to));
    }

    /** Creates a folder and any missing above it, syncing the entry of each. */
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
