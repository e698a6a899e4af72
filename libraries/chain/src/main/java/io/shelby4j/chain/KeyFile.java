package io.shelby4j.chain;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** An account's key on disk: one line, readable by its owner alone. No error quotes the file's contents. */
public final class KeyFile {
    private static final String HEADER = "shelby4j-key-v1 ed25519 ";
    /**
     * Also accepts the forms that the Aptos command line writes: with {@code ed25519-priv-}, or in older versions the
     * digits alone.
     */
    private static final Pattern LINE = Pattern.compile(
            "(?:shelby4j-key-v1\\h+ed25519\\h+|ed25519-priv-)?(?:0x)?(\\p{XDigit}{64})", Pattern.CASE_INSENSITIVE);

    private KeyFile() {}

    public static AccountKey read(Path file) {
        try {
            Matcher line = LINE.matcher(TextFile.lines(file).stream()
                    .filter(text -> !text.isEmpty() && !text.startsWith("#"))
                    .collect(Collectors.joining("\n")));
            if (!line.matches()) {
                throw new IllegalArgumentException(file
                        + " is not a key file that this version can read; one holds a single key of 64 hex digits");
            }
            return AccountKey.fromSeed(HexFormat.of().parseHex(line.group(1)));
        } catch (NoSuchFileException e) {
            throw new UncheckedIOException(
                    "there is no key file at " + file + "; make one with: shelby4j account create", e);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read the key file " + file + ": " + e, e);
        }
    }

    /**
     * Reads the key, creating it first if the file is missing. It never replaces a key, even when two processes race to
     * create one.
     */
    public static AccountKey readOrCreate(Path file) {
        if (!Files.exists(file)) {
            try {
                create(file.toAbsolutePath(), AccountKey.generate(new SecureRandom()));
            } catch (IOException e) {
                if (!Files.exists(file)) {
                    throw new UncheckedIOException("cannot write the key file " + file + ": " + e, e);
                }
            }
        }
        return read(file);
    }

    private static void create(Path file, AccountKey key) throws IOException {
        Path folder = Files.createDirectories(Objects.requireNonNull(file.getParent()));
        Path draft = Files.createTempFile(
                folder,
                ".key",
                ".tmp",
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        try {
            Files.writeString(draft, HEADER + HexFormat.of().formatHex(key.seed()) + "\n");
            sync(draft);
            // Unlike a rename, a link fails if the name is taken.
            Files.createLink(file, draft);
        } finally {
            Files.delete(draft);
        }
        sync(folder);
    }

    private static void sync(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path)) {
            channel.force(true);
        }
    }
}
