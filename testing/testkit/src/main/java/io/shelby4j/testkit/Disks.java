package io.shelby4j.testkit;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** Inspects and damages the files of providers' volumes. */
public final class Disks {
    private Disks() {}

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

    /** Returns the SHA-256 hash of each file under a folder. */
    public static Map<Path, String> digests(Path folder) {
        Map<Path, String> digests = new TreeMap<>();
        for (Path file : files(List.of(folder))) {
            try {
                digests.put(file, sha256(Files.readAllBytes(file)));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return digests;
    }

    private static String sha256(byte[] bytes) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Returns the sealed slots of a volume, in order of their paths. */
    public static List<Path> slotFiles(Path volume) {
        return files(List.of(volume)).stream()
                .filter(file -> file.startsWith(volume.resolve("slots")))
                .sorted()
                .toList();
    }

    /** Returns the file of one slot of the blob that has the highest id. */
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

    /** Flips the lowest bit of one byte. A negative position counts from the end of the file. */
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
