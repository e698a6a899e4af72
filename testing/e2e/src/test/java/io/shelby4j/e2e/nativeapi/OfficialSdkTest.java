package io.shelby4j.e2e.nativeapi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.NodeProject;
import io.shelby4j.protocol.Address;
import io.shelby4j.sdk.Blob;
import io.shelby4j.sdk.PutOptions;
import java.io.ByteArrayInputStream;
import org.junit.jupiter.api.Test;

/**
 * Runs the official TypeScript SDK, unmodified. The script has its own assertions, and this test checks that each SDK
 * reads what the other wrote.
 */
class OfficialSdkTest extends CustomerTest {
    @Test
    void uploadsDownloadsAndLists() throws Exception {
        customer.shelby.put(new ByteArrayInputStream("from Java".getBytes(UTF_8)), "greeting", PutOptions.DEFAULT);

        String output = new NodeProject("shelby")
                .run(
                        "node",
                        "official.mjs",
                        network.env("SHELBY_RPC_URL"),
                        network.env("APTOS_FAUCET_URL"),
                        network.env("SHELBY_CONTRACT"),
                        customer.newApiKey(""),
                        customer.key.address().toString());

        Blob film = customer.shelby.blob(Address.of(output.lines().toList().getLast()), "films/a b+é?%.bin");
        assertThat(film.read(251 * 50_000, 3)).containsExactly(0, 1, 2);
    }
}
