package io.shelby4j.e2e.chain;

import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.NodeProject;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs Aptos's own TypeScript clients against the localnet. The script makes its own assertions, and this test checks
 * what it left on the chain.
 */
class AptosClientsTest {
    @Test
    void theSdkTransactsAndTheProtosClientReadsTheStream(@TempDir Path folder) throws Exception {
        NodeProject project = new NodeProject("aptos");

        try (TestChain chain = new TestChain(folder)) {
            chain.addProviders(16);

            String output = project.run(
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
}
