package io.shelby4j.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.protocol.BlobLayout;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.RandomAccessFile;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The roots are the official SDK's, from the vectors of the coding module. */
class CommitCommandTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @TempDir
    Path folder;

    @ParameterizedTest(name = "{1} bytes")
    @CsvSource({
        "3a92cd9ae71cd04ebd166c3690d647d0, 0, 1, 32e125795508301f782e49219de017c5d0bc027e5b413a10f9bb250729905419",
        "b685e00acb965ea15837f4afd0e04fb5, 10485760, 1, 3f30944b4991cafd6d416390c444682cfd1962ce2e597c173ee257ad6c84671e",
        "0068adf5b4444f80913452ce73c300ac, 10485761, 2, 44ea941e78d468b3b1b1311d54dee134535d8cb3ebb254c4832869f1075cfedc",
        "d70df580ffae5e5c8af4666460cf7f58, 47185920, 5, 8e2ed9d47b5add3fdc49a893ea62f5e884974a0eb2d70c8fa91c39b24c32f821"
    })
    void aFileHasTheOfficialRoot(String key, int size, int chunksets, String root) throws Exception {
        Path file = Files.write(folder.resolve("blob"), keystream(key, size));

        assertThat(run("commit", file.toString(), "--json")).isZero();

        assertThat(out.toString().strip())
                .isEqualTo(
                        "{\"size\":%s,\"blob_root\":\"%s\",\"chunksets\":%s,\"encoding\":\"standard\"}",
                        size, root, chunksets);
        assertThat(err.toString()).isEmpty();
    }

    @Test
    void aDashReadsStandardInput() throws GeneralSecurityException {
        InputStream original = System.in;
        System.setIn(new ByteArrayInputStream(keystream("2fe0a9cc020fdb8ddb2a853309c0cce3", 1023)));
        try {
            assertThat(run("commit", "-")).isZero();
        } finally {
            System.setIn(original);
        }

        assertThat(out.toString().lines())
                .containsExactly(
                        "size       1023 bytes",
                        "blob root  6594c6edf1e19ad97576ca4aaab17eef97c80d1e16c9dfb0224ec9f0536317ff",
                        "chunksets  1");
    }

    @Test
    void aMissingFileIsNamed() {
        assertRefused(folder.resolve("absent"), "does not exist");
    }

    @Test
    void aFolderIsRefused() {
        assertRefused(folder, "is a folder");
    }

    @Test
    void aFileTooLargeForABlobIsRefusedUnread() throws IOException {
        Path sparse = folder.resolve("huge");
        try (RandomAccessFile file = new RandomAccessFile(sparse.toFile(), "rw")) {
            file.setLength(BlobLayout.MAX_SIZE + 1);
        }

        assertRefused(sparse, "is too large");
    }

    private void assertRefused(Path file, String reason) {
        assertThat(run("commit", file.toString())).isOne();
        assertThat(err.toString())
                .startsWith("shelby4j: " + file + " " + reason)
                .hasLineCount(1);
        assertThat(out.toString()).isEmpty();
    }

    private int run(String... args) {
        return Shelby4j.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(args);
    }

    private static byte[] keystream(String key, int size) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
        cipher.init(
                Cipher.ENCRYPT_MODE,
                new SecretKeySpec(HexFormat.of().parseHex(key), "AES"),
                new IvParameterSpec(new byte[16]));
        return cipher.doFinal(new byte[size]);
    }
}
