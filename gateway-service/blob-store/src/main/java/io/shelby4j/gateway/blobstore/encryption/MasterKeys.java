package io.shelby4j.gateway.blobstore.encryption;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shelby4j.chain.TextFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The keys that protect every secret in the database: data keys, the secrets of access keys, and small objects that
 * have not been packed yet.
 *
 * <p>The file has one key on each line, written as {@code v1:} and 64 hex digits. The first key encrypts. The others
 * only decrypt, and are needed until everything has been encrypted again with the first.
 *
 * <p>An encrypted value consists of a version byte, the key's 4-byte id, a 16-byte salt, a 16-byte HMAC of the salt and
 * the length, and then the value, encrypted as a blob would be with the HMAC of the salt as its key.
 */
public final class MasterKeys {
    private static final byte VERSION = 1;
    private static final int SALT_BYTES = 16;
    private static final int CHECK_BYTES = 16;
    private static final int HEADER_BYTES = 1 + Integer.BYTES + SALT_BYTES + CHECK_BYTES;
    private static final Pattern LINE =
            Pattern.compile("(?:v1:\\h*)?(?:0x)?(\\p{XDigit}{64})", Pattern.CASE_INSENSITIVE);

    private final Map<Integer, byte[]> keys = new LinkedHashMap<>();
    private final int currentId;

    private MasterKeys(List<byte[]> keys) {
        keys.forEach(key -> this.keys.put(id(key), key));
        this.currentId = id(keys.getFirst());
    }

    /** Generates a key, and returns it as a line for a key file. */
    public static String newLine() {
        return "v1:" + HexFormat.of().formatHex(Crypto.random(32)) + "\n";
    }

    public static MasterKeys read(Path file) {
        List<String> lines;
        try {
            lines = TextFile.lines(file);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read the master key file " + file + ": " + e, e);
        }
        List<byte[]> keys = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            Matcher line = LINE.matcher(lines.get(i));
            if (line.matches()) {
                keys.add(HexFormat.of().parseHex(line.group(1)));
            } else if (lines.get(i).matches("v[2-9]:.*")) {
                throw new IllegalArgumentException(
                        "line " + (i + 1) + " of " + file + " is a key from a later release");
            } else if (!lines.get(i).isEmpty() && !lines.get(i).startsWith("#")) {
                throw new IllegalArgumentException("line " + (i + 1) + " of " + file + " is not v1: and 64 hex digits");
            }
        }
        if (keys.isEmpty()) {
            throw new IllegalArgumentException(file + " holds no master key");
        }
        return new MasterKeys(keys);
    }

    public byte[] encrypt(byte[] secret) {
        byte[] salt = Crypto.random(SALT_BYTES);
        byte[] encrypted = new byte[Math.toIntExact(DataKey.storedSize(secret.length))];
        keyFor(currentId, salt).encrypt(0, secret, secret.length, encrypted);
        return ByteBuffer.allocate(HEADER_BYTES + encrypted.length)
                .put(currentPrefix())
                .put(salt)
                .put(lengthCheck(currentId, salt, encrypted.length))
                .put(encrypted)
                .array();
    }

    public byte[] decrypt(byte[] stored) {
        ByteBuffer fields = ByteBuffer.wrap(stored);
        if (stored.length > 0 && fields.get() != VERSION) {
            throw new IllegalStateException("a secret was encrypted by a later release");
        }
        if (stored.length < HEADER_BYTES) {
            throw damaged();
        }
        int id = fields.getInt();
        byte[] salt = new byte[SALT_BYTES];
        byte[] check = new byte[CHECK_BYTES];
        fields.get(salt).get(check);
        if (!MessageDigest.isEqual(check, lengthCheck(id, salt, fields.remaining()))) {
            throw damaged();
        }
        return keyFor(id, salt)
                .open(0, Arrays.copyOfRange(stored, HEADER_BYTES, stored.length))
                .orElseThrow(MasterKeys::damaged);
    }

    private static IllegalStateException damaged() {
        return new IllegalStateException("an encrypted secret in the database is damaged");
    }

    /** Returns the bytes at the start of every value that the current key encrypted. */
    public byte[] currentPrefix() {
        return ByteBuffer.allocate(1 + Integer.BYTES)
                .put(VERSION)
                .putInt(currentId)
                .array();
    }

    /** Whether one of these keys can decrypt the values that start with this prefix. */
    public boolean canDecrypt(byte[] prefix) {
        return prefix[0] == VERSION && keys.containsKey(ByteBuffer.wrap(prefix).getInt(1));
    }

    public boolean hasRetiredKeys() {
        return keys.size() > 1;
    }

    /**
     * Each segment authenticates only itself, so without this check a value that had lost its last segments would still
     * decrypt.
     */
    private byte[] lengthCheck(int id, byte[] salt, int length) {
        byte[] message = ByteBuffer.allocate(SALT_BYTES + Integer.BYTES)
                .put(salt)
                .putInt(length)
                .array();
        return Arrays.copyOf(Crypto.hmacSha256(master(id), message), CHECK_BYTES);
    }

    private DataKey keyFor(int id, byte[] salt) {
        return new DataKey(Crypto.hmacSha256(master(id), salt));
    }

    private byte[] master(int id) {
        byte[] master = keys.get(id);
        if (master == null) {
            throw new IllegalStateException("master key %08x is not in the master key file".formatted(id));
        }
        return master;
    }

    private static int id(byte[] key) {
        return ByteBuffer.wrap(Crypto.hmacSha256(key, "id".getBytes(US_ASCII))).getInt();
    }
}
