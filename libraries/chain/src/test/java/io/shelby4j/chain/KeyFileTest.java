package io.shelby4j.chain;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.protocol.Address;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyFileTest {
    private static final String SEED = "01".repeat(32);

    @TempDir
    Path folder;

    @Test
    void racingCreatorsAllGetTheOneKey() throws IOException {
        Path file = folder.resolve("keys/account.key");

        Set<Address> addresses = IntStream.range(0, 16)
                .parallel()
                .mapToObj(_ -> KeyFile.readOrCreate(file).address())
                .collect(Collectors.toSet());

        assertThat(addresses).containsExactly(KeyFile.read(file).address());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertThat(file.getParent().toFile().list()).containsExactly("account.key");
    }

    @Test
    void aKeyFromTheAptosCommandLineIsReadAndNeverPrinted() throws IOException {
        AccountKey key = KeyFile.read(Files.writeString(folder.resolve("key"), "ed25519-priv-0x" + SEED + "\n"));

        assertThat(key.address().toString()).startsWith("0x7df415e5");
        assertThat(key.toString()).doesNotContain("0101");
    }

    @Test
    void aKeyIsTheSameHoweverItWasSaved() throws IOException {
        String hex = "ab".repeat(32);
        Path file = folder.resolve("key");
        AccountKey key = AccountKey.fromSeed(HexFormat.of().parseHex(hex));
        for (String text : List.of(
                hex, "0x" + hex, "0X" + "AB".repeat(32), "# mine\r\n shelby4j-key-v1 ed25519 " + hex + " \r\n\r\n")) {
            for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
                Files.writeString(file, "\uFEFF" + text, charset);
                assertThat(KeyFile.read(file).address()).isEqualTo(key.address());
            }
        }
        Files.writeString(file, hex + "\n" + SEED);
        assertThatThrownBy(() -> KeyFile.read(file)).hasMessageContaining("a single key");
    }

    @Test
    void aDamagedFileIsNeitherQuotedNorReplaced() throws IOException {
        Path file = Files.writeString(folder.resolve("key"), "shelby4j-key-v9 ed25519 " + SEED);

        assertThatThrownBy(() -> KeyFile.readOrCreate(file))
                .hasMessageContaining("is not a key file")
                .hasMessageNotContaining(SEED);
        assertThat(file).content().endsWith(SEED);
    }
}
