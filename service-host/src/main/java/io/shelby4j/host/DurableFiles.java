package io.shelby4j.host;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** File operations that survive a power cut once they return. */
public final class DurableFiles {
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
    public static synchronized void createFolders(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            createFolders(parent(folder));
            Files.createDirectories(folder);
            syncFolder(parent(folder));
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
