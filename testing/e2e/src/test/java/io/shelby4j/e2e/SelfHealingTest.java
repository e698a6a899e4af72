package io.shelby4j.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ProviderOffer;
import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import software.amazon.awssdk.core.sync.RequestBody;
import tools.jackson.databind.JsonNode;

/** Nothing is stepped by hand here: every worker runs by itself, audits included. */
class SelfHealingTest {
    private static final Duration PATIENCE = Duration.ofMinutes(4);
    private static final int OBJECTS = 25;

    /** The size of the AWS CLI's parts, whose chunks are short, and so dearer to prove than whole ones. */
    private static final byte[] BYTES = Data.noise(8 * Data.MIB);

    @Test
    void anEmptiedVolumeRefillsAtClaysCostAndSixOthersCanThenBeLost() throws Exception {
        List<Wire> wires = new ArrayList<>();
        try (TestNetwork network =
                TestNetwork.start(20, Map.of("shelby.workers.automatic", true, "shelby.localnet.epoch", "20s"))) {
            String bucket = network.newBucket();
            for (int i = 0; i < OBJECTS; i++) {
                String key = "key-" + i;
                network.s3().putObject(request -> request.bucket(bucket).key(key), RequestBody.fromBytes(BYTES));
            }
            network.run("log", "collect"); // Leaves the log one blob, and nothing more to write.
            network.runOnProviders("sweep-recent");
            await().atMost(PATIENCE).until(() -> isAtRest(network));
            tap(network, wires);
            Path volume = network.volumes().getFirst();
            Map<Path, String> before = Disks.digests(volume);
            long lostBytes = Disks.bytes(List.of(volume));
            JsonNode earlier = network.admin("GET", "/repair", "");

            Disks.empty(volume);
            await().atMost(PATIENCE).until(() -> before.keySet().stream().allMatch(Files::exists));

            // The wires also carried each rebuilt chunk once, from the audit service to its provider.
            long rebuilt = growth(network, earlier, "rebuilt_bytes");
            long fetched = wires.stream().mapToLong(Wire::bytes).sum() - rebuilt;
            assertThat(rebuilt).isBetween(lostBytes * 99 / 100, lostBytes);
            assertThat(fetched / (double) rebuilt).isBetween(3.25, 3.5);
            assertThat(growth(network, earlier, "fetched_bytes")).isBetween(rebuilt * 13 / 4, fetched);
            assertThat(Disks.digests(volume)).isEqualTo(before);
            await().atMost(PATIENCE).until(() -> isAtRest(network));

            network.node(TestNetwork.AUDITOR).stop(); // So that these stay lost.
            for (Path other : network.volumes().subList(1, 7)) {
                Disks.empty(other);
            }
            assertThat(network.admin("GET", "/repair", "").get("degraded_blobs").asInt())
                    .isEqualTo(OBJECTS + 1);
            for (int i = 0; i < OBJECTS; i++) {
                String key = "key-" + i;
                Data.assertSame(
                        network.s3()
                                .getObjectAsBytes(
                                        request -> request.bucket(bucket).key(key))
                                .asByteArray(),
                        BYTES);
            }
        } finally {
            for (Wire wire : wires) {
                wire.close();
            }
        }
    }

    /** Has every provider publish an address that counts what passes. */
    private static void tap(TestNetwork network, List<Wire> wires) throws IOException {
        List<Mono<?>> moves = new ArrayList<>();
        for (int i = 0; i < network.volumes().size(); i++) {
            AccountKey key = KeyFile.read(network.folder().providerKeyFile(i));
            Provider provider = network.catalog().provider(key.address()).block();
            wires.add(new Wire(provider.url().getPort()));
            moves.add(network.contract()
                    .as(key)
                    .registerProvider(new ProviderOffer(
                            wires.getLast().url(), provider.failureDomain(), provider.capacityBytes())));
        }
        Mono.when(moves).block();
        network.awaitCatalog();
    }

    private static boolean isAtRest(TestNetwork network) {
        network.awaitCatalog();
        JsonNode repair = network.admin("GET", "/repair", "");
        return repair.get("degraded_blobs").asInt() == 0
                && repair.get("moving_slots").asInt() == 0;
    }

    private static long growth(TestNetwork network, JsonNode earlier, String field) {
        return network.admin("GET", "/repair", "").get(field).asLong()
                - earlier.get(field).asLong();
    }
}
