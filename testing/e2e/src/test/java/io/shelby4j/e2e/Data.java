package io.shelby4j.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.testkit.RawS3;
import java.util.HexFormat;
import java.util.SplittableRandom;

/** Test data. */
public final class Data {
    public static final int MIB = 1 << 20;

    private Data() {}

    /** Returns random bytes, which are the same for the same length. */
    public static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new SplittableRandom(length).nextBytes(bytes);
        return bytes;
    }

    /** Returns a body with one character for each byte, as {@link RawS3} takes it. */
    public static String text(byte[] bytes) {
        return new String(bytes, ISO_8859_1);
    }

    public static String sha256(byte[] bytes) {
        return HexFormat.of().formatHex(Crypto.digest("SHA-256").digest(bytes));
    }

    /** Compares by length and hash, so that a failure does not print megabytes. */
    public static void assertSame(byte[] actual, byte[] expected) {
        assertThat(actual.length + " bytes, " + sha256(actual))
                .isEqualTo(expected.length + " bytes, " + sha256(expected));
    }
}
