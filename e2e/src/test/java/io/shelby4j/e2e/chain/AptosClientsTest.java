package io.shelby4j.e2e.chain;

import static io.shelby4j.testkit.TestChain.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.localnet.Localnet;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.testkit.TestChain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Aptos's own TypeScript clients against the localnet. The script asserts; this checks what it left on the chain. */
class AptosClientsTest {
    private static final Path SOURCES = Path.of("src/test/node/aptos");
    private static final Path WORK = Path.of("target/node/aptos");

    @Test
    void theSdkTransactsAndTheProtosClientReadsTheStream(@TempDir Path folder) throws Exception {
        Files.createDirectories(WORK);
        for (String file : List.of("package.json", "clients.mjs")) {
            Files.copy(SOURCES.resolve(file), WORK.resolve(file), StandardCopyOption.REPLACE_EXISTING);
        }
        run(
                "npm",
                "install",
                "--silent",
                "--prefer-offline",
                "--no-audit",
                "--no-fund",
                "--no-package-lock",
                "--ignore-scripts");

        try (TestChain chain = new TestChain(folder)) {
            chain.addProviders(16);

            String output = run(
                    "node",
                    "clients.mjs",
                    chain.faucetUrl().toString(),
                    chain.streamUrl().getAuthority(),
                    Localnet.CONTRACT.toString());

            BlobRecord blob = await(
                    chain.contract().blob(Address.of(output.lines().toList().getLast()), "photos/café.png"));
            assertThat(blob.root()).isEqualTo(TestChain.ROOT);
            assertThat(blob.layout()).isEqualTo(new BlobLayout(12_345, Encoding.STANDARD));
        }
    }

    private static String run(String... command) throws IOException, InterruptedException {
        Path errors = WORK.resolve("errors.txt");
        Process process = new ProcessBuilder(command)
                .directory(WORK.toFile())
                .redirectError(errors.toFile())
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        int status = process.waitFor();
        assertThat(status).as(Files.readString(errors)).isZero();
        return output;
    }
}
