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

/** The network repairs itself with every worker, including the audits, running on its own schedule. */
class SelfHealingTest {
    private static final Duration TIMEOUT = Duration.ofMinutes(4);
    private static final int OBJECTS = 25;

    /** This is the size of the AWS CLI's parts. */
    private static final byte[] BYTES = Data.noise(8 * Data.MIB);

    @Test
    void anEmptiedVolumeRefillsAtClaysCostAndSixOthersCanThenBeLost() throws Exception {
        List<CountingProxy> proxies = new ArrayList<>();
        try (TestNetwork network =
                TestNetwork.start(16, Map.of("shelby.workers.automatic", true, "shelby.localnet.epoch", "20s"))) {
            String bucket = network.newBucket();
            for (int i = 0; i < OBJECTS; i++) {
                String key = "key-" + i;
                network.s3().putObject(request -> request.bucket(bucket).key(key), RequestBody.fromBytes(BYTES));
            }
            network.closeBlobs();
            await().atMost(TIMEOUT)
                    .until(() -> network.admin("GET", "/upkeep", "")
                                    .get("uncommitted_blobs")
                                    .asInt()
                            == 0);
            network.run("log", "collect"); // This leaves the recovery log with one blob, and nothing more to write.
            network.runOnProviders("sweep-recent");
            await().atMost(TIMEOUT).until(() -> isFullyRepaired(network));
            publishCountingProxies(network, proxies);
            Path volume = network.volumes().getFirst();
            Map<Path, String> before = Disks.digests(volume);
            long lostBytes = Disks.bytes(List.of(volume));
            JsonNode earlier = network.admin("GET", "/repair", "");

            Disks.empty(volume);
            await().atMost(TIMEOUT).until(() -> before.keySet().stream().allMatch(Files::exists));

            // The proxies also carried each rebuilt chunk once, from the audit service to its provider.
            long rebuilt = growth(network, earlier, "rebuilt_bytes");
            long fetched = proxies.stream().mapToLong(CountingProxy::bytes).sum() - rebuilt;
            assertThat(rebuilt).isBetween(lostBytes * 99 / 100, lostBytes);
            assertThat(fetched / (double) rebuilt).isBetween(3.25, 3.5);
            assertThat(growth(network, earlier, "fetched_bytes")).isBetween(rebuilt * 13 / 4, fetched);
            assertThat(Disks.digests(volume)).isEqualTo(before);
            await().atMost(TIMEOUT).until(() -> isFullyRepaired(network));

            network.node(TestNetwork.AUDITOR).stop(); // The next volumes must not be repaired.
            for (Path other : network.volumes().subList(1, 7)) {
                Disks.empty(other);
            }
            assertThat(network.admin("GET", "/repair", "").get("degraded_blobs").asInt())
                    .as("the objects' blob and the log's")
                    .isEqualTo(2);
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
            for (CountingProxy proxy : proxies) {
                proxy.close();
            }
        }
    }

    /** Changes every provider's URL on the chain to that of a proxy that counts its traffic. */
    private static void publishCountingProxies(TestNetwork network, List<CountingProxy> proxies) throws IOException {
        List<Mono<?>> registrations = new ArrayList<>();
        for (int i = 0; i < network.volumes().size(); i++) {
            AccountKey key = KeyFile.read(network.folder().providerKeyFile(i));
            Provider provider = network.catalog().provider(key.address()).block();
            proxies.add(new CountingProxy(provider.url().getPort()));
            registrations.add(network.contract()
                    .as(key)
                    .registerProvider(new ProviderOffer(
                            proxies.getLast().url(), provider.failureDomain(), provider.capacityBytes())));
        }
        Mono.when(registrations).block();
        network.awaitCatalog();
    }

    private static boolean isFullyRepaired(TestNetwork network) {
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
