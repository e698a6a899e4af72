package io.shelby4j.e2e;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** Looks at volumes, and damages them. */
public final class Disks {
    private Disks() {}

    /** Each slot once, though a provider that has handed one over keeps its copy for a while. */
    public static List<Path> slots(List<Path> volumes) {
        return files(volumes).stream().map(Path::getFileName).distinct().toList();
    }

    public static List<Path> files(List<Path> folders) {
        List<Path> files = new ArrayList<>();
        for (Path folder : folders) {
            try (Stream<Path> all = Files.walk(folder)) {
                all.filter(Files::isRegularFile).forEach(files::add);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return files;
    }

    public static long bytes(List<Path> folders) {
        return files(folders).stream().mapToLong(file -> file.toFile().length()).sum();
    }

    /** A hash of each file under a folder. */
    public static Map<Path, String> digests(Path folder) {
        Map<Path, String> digests = new TreeMap<>();
        for (Path file : files(List.of(folder))) {
            try {
                digests.put(file, Data.sha256(Files.readAllBytes(file)));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return digests;
    }

    /** The file of one slot of the blob that was written last. */
    public static Path slotOfNewestBlob(List<Path> volumes, int slot) {
        return files(volumes).stream()
                .filter(file -> file.toString().matches(".*/slots/../\\d+\\." + slot))
                .max(Comparator.comparingLong(
                        file -> Long.parseLong(file.getFileName().toString().replaceFirst("\\..*", ""))))
                .orElseThrow();
    }

    public static void empty(Path volume) throws IOException {
        FileSystemUtils.deleteRecursively(volume);
        Files.createDirectories(volume);
    }

    /** A negative position counts from the end. */
    public static void flipBit(Path file, long position) throws IOException {
        try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
            long at = Math.floorMod(position, bytes.length());
            bytes.seek(at);
            int flipped = bytes.read() ^ 1;
            bytes.seek(at);
            bytes.write(flipped);
        }
    }
}
