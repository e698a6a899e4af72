package io.shelby4j.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.EnumSet;
import java.util.Set;
import java.util.UUID;

/** Saves a blob under a hidden name beside its target, and gives it the real name only when it is whole and synced. */
final class Download {
    private Download() {}

    static void save(Blob blob, Path named, Progress progress) throws IOException {
        if (Files.isDirectory(named)) {
            throw new IOException(named + " is a folder; name a file");
        }
        if (Files.exists(named) && !Files.isRegularFile(named)) { // A device or a pipe, which a rename would replace.
            try (OutputStream out = Files.newOutputStream(named)) {
                blob.writeTo(out, 0, blob.size(), progress);
            }
            return;
        }
        Path target = Files.exists(named) ? named.toRealPath() : named.toAbsolutePath();
        Path folder = Files.createDirectories(requireNonNull(target.getParent()));
        String tag = UUID.nameUUIDFromBytes(
                        (blob.record().root() + "/" + blob.size() + "/" + target.getFileName()).getBytes(UTF_8))
                .toString();
        Path partial = folder.resolve(".shelby4j-" + tag + ".part");
        try (FileChannel file = FileChannel.open(
                partial,
                StandardOpenOption.CREATE,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                LinkOption.NOFOLLOW_LINKS)) {
            if (file.tryLock() == null) {
                throw new IOException("another process is saving " + named);
            }
            if (Files.exists(target) && Files.getFileStore(target).supportsFileAttributeView("posix")) {
                Files.setPosixFilePermissions(partial, withOwnerAccess(Files.getPosixFilePermissions(target)));
            }
            try {
                fill(blob, file, progress);
            } catch (IOException | RuntimeException e) {
                if (Files.size(partial) == 0) {
                    Files.delete(partial);
                }
                throw e;
            }
            file.force(true);
            Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        }
    }

    /**
     * Completes the file. Bytes left by an earlier attempt are verified again, since a crash or another program may
     * have changed them.
     */
    private static void fill(Blob blob, FileChannel file, Progress progress) throws IOException {
        long kept = Math.min(file.size(), blob.size());
        append(blob, file, kept, progress);
        if (kept > 0 && !blob.matches(file.position(0), progress)) {
            append(blob, file, 0, progress);
        }
    }

    private static void append(Blob blob, FileChannel file, long from, Progress progress) throws IOException {
        blob.writeTo(
                Channels.newOutputStream(file.truncate(from).position(from)),
                from,
                blob.size() - from,
                (stage, done, _) -> progress.update(stage, from + done, blob.size()));
    }

    private static Set<PosixFilePermission> withOwnerAccess(Set<PosixFilePermission> permissions) {
        Set<PosixFilePermission> all = EnumSet.of(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE);
        all.addAll(permissions);
        return all;
    }
}
