package io.shelby4j.chain;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Reads a file of keys, secrets or settings, whichever encoding and line endings it was saved with. Error messages
 * never quote its contents.
 */
public final class TextFile {
    private static final String MARK = "\uFEFF";
    private static final int MAX_BYTES = 1 << 20;

    private TextFile() {}

    /** The text, in the encoding that its byte-order mark names or else UTF-8, with {@code \n} ending its lines. */
    public static String read(Path file) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        }
        if (bytes.length > MAX_BYTES) {
            throw new IllegalArgumentException(file + " is over 1 MiB, too large for keys or settings");
        }
        // UTF-32 comes first, since its little-endian mark starts with UTF-16's.
        Charset charset = Stream.of(UTF_32LE, UTF_32BE, UTF_16LE, UTF_16BE)
                .filter(each -> startsWith(bytes, MARK.getBytes(each)))
                .findFirst()
                .orElse(UTF_8);
        try {
            String text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
            if (text.indexOf('\0') >= 0) {
                throw new CharacterCodingException();
            }
            return text.replace(MARK, "").replaceAll("(?<!\r)\r++\n|\r", "\n");
        } catch (CharacterCodingException e) {
            throw new IllegalArgumentException(file + " is not UTF-8 text; save it as that", e);
        }
    }

    /** Returns the file's lines, stripped of surrounding white space, including no-break spaces. */
    public static List<String> lines(Path file) throws IOException {
        return read(file)
                .lines()
                .map(line -> line.replaceAll("^\\h+|(?<!\\h)\\h++$", ""))
                .toList();
    }

    private static boolean startsWith(byte[] bytes, byte[] prefix) {
        return bytes.length >= prefix.length
                && ByteBuffer.wrap(bytes, 0, prefix.length).equals(ByteBuffer.wrap(prefix));
    }
}
