package io.shelby4j.gateway.blobstore.recovery;

import static io.shelby4j.fuzz.Inputs.tryParse;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.fuzz.Inputs;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

class LogFuzzTest {
    private static final Rows ROWS =
            new Rows("users", false, List.of("id", "email"), List.of(Arrays.asList("root".getBytes(UTF_8), null)));
    private static final MasterKeys KEYS = masterKeys("v1:");

    static Stream<byte[]> blob() {
        return Stream.of(new LogBlob(2, 1, List.of(ROWS.encode(), ROWS.encode())).encode());
    }

    @MethodSource
    @FuzzTest
    void blob(byte[] input) {
        tryParse(IllegalStateException.class, () -> LogBlob.decode(input))
                .ifPresent(blob -> assertThat(blob.encode()).isEqualTo(input));
    }

    static Stream<byte[]> rows() throws IOException {
        return Stream.of(new InflaterInputStream(new ByteArrayInputStream(ROWS.encode())).readAllBytes());
    }

    /** The input is the content before compression. */
    @MethodSource
    @FuzzTest
    void rows(byte[] input) throws IOException {
        ByteArrayOutputStream section = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(section)) {
            out.write(input);
        }
        tryParse(IllegalStateException.class, () -> Rows.decode(section.toByteArray()))
                .ifPresent(
                        rows -> assertThat(Rows.decode(rows.encode()).encode()).isEqualTo(rows.encode()));
    }

    static Stream<byte[]> encrypted() {
        return Stream.of(KEYS.encrypt("a secret".getBytes(UTF_8)));
    }

    @MethodSource
    @FuzzTest
    void encrypted(byte[] input) {
        tryParse(IllegalStateException.class, () -> KEYS.decrypt(input))
                .ifPresent(secret -> assertThat(secret).asString(UTF_8).isEqualTo("a secret"));
    }

    @Test
    void anEncryptedValueThatLostWholeSegmentsDoesNotDecrypt() {
        byte[] encrypted = KEYS.encrypt(new byte[2 * DataKey.PLAIN_SEGMENT_BYTES]);
        for (int lost : List.of(1, 2)) {
            assertThatThrownBy(() ->
                            KEYS.decrypt(Arrays.copyOf(encrypted, encrypted.length - lost * DataKey.SEGMENT_BYTES)))
                    .hasMessageContaining("damaged");
        }
    }

    @Test
    void laterVersionsAreRefusedAsSuch() throws IOException {
        for (byte[] later : List.of(blob().findFirst().orElseThrow(), KEYS.encrypt(new byte[20]))) {
            later[0] = 2;
            assertThatThrownBy(() -> LogBlob.decode(later)).hasMessageContaining("later release");
            assertThatThrownBy(() -> KEYS.decrypt(later)).hasMessageContaining("later release");
        }
        assertThatThrownBy(() -> masterKeys("v2:")).hasMessageContaining("later release");
        Path key = Inputs.file("later.key", "shelby4j-key-v2 anything".getBytes(UTF_8));
        assertThatThrownBy(() -> KeyFile.read(key)).hasMessageContaining("not a key file that this version can read");
    }

    private static MasterKeys masterKeys(String version) {
        return MasterKeys.read(assertDoesNotThrow(
                () -> Inputs.file("master.key", (version + "0f".repeat(32)).getBytes(UTF_8))));
    }
}
