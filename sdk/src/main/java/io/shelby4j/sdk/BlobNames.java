package io.shelby4j.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The rules for blob names, and for mapping them to files in a folder. */
public final class BlobNames {
    private static final int MAX_BYTES = 1024;

    private BlobNames() {}

    /**
     * Applies the contract's rule for names, so that a bad name is refused before any work is done or any blob is
     * deleted.
     */
    static void check(String name) {
        if (name.isEmpty()
                || name.endsWith("/")
                || name.getBytes(UTF_8).length > MAX_BYTES
                || name.chars().anyMatch(c -> c < ' ')
                || Stream.of(name.split("/")).anyMatch(BlobNames::isDots)) {
            throw new IllegalArgumentException(
                    "a blob's name has 1 to 1,024 bytes, does not end in '/', and has no control characters and no '.' or '..' segment");
        }
    }

    /**
     * Returns the file in a folder for a blob's name. Names are untrusted, so the result is never outside the folder.
     *
     * @throws IllegalArgumentException if the name is not a plain relative path, or passes through a symbolic link
     */
    public static Path fileIn(Path folder, String name) {
        Path file = folder;
        for (String segment : name.split("/", -1)) {
            Path next = file.resolve(segment);
            boolean plain =
                    !segment.isEmpty() && !isDots(segment) && segment.equals(String.valueOf(next.getFileName()));
            if (!plain || Files.isSymbolicLink(next)) {
                throw new IllegalArgumentException(
                        "'" + name + "' is not saved, because it could lead outside " + folder);
            }
            file = next;
        }
        return file;
    }

    private static boolean isDots(String segment) {
        return segment.equals(".") || segment.equals("..");
    }
}
