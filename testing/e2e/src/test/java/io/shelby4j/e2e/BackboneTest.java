package io.shelby4j.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.catalog.Provider;
import io.shelby4j.cli.dev.DelayProxy;
import io.shelby4j.cli.dev.NetworkDelay;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.hedging.Hedging;
import io.shelby4j.gateway.blobstore.transfer.ReadCosts;
import io.shelby4j.host.BackboneSettings;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Slot;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;
import software.amazon.awssdk.core.sync.RequestBody;

/** The gateway works with providers that have network latency, use TLS, and sometimes stop responding. */
class BackboneTest {
    private static final NetworkDelay FAR = new NetworkDelay(Duration.ofMillis(4), Duration.ofMillis(4));
    private static final NetworkDelay FROZEN = new NetworkDelay(Duration.ofHours(1), Duration.ZERO);
    private static final List<String> LOOPBACK = List.of("127.0.0.0/8");
    private static final byte[] BYTES = Data.noise(12 * Data.MIB);

    @TempDir
    static Path folder;

    private static TestNetwork network;
    private static String bucket;
    private static BlobRecord blob;

    @BeforeAll
    static void start() throws Exception {
        SelfSigned ours = SelfSigned.in(folder.resolve("ours"));
        network = TestNetwork.start(
                16,
                Map.of(
                        "shelby.backbone.address", "127.0.0.2",
                        "shelby.backbone.trust-file", ours.certificate(),
                        "shelby.backbone.certificate-file", ours.certificate(),
                        "shelby.backbone.private-key-file", ours.privateKey()),
                FAR);
        bucket = network.newBucket();
        blob = put("object");
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
    }

    @Test
    void frozenProcessHoldsUpNeitherReadsNorWrites() {
        reconfigure(
                "adaptive",
                Map.of("shelby.gateway.hedging.least-delay", "20ms", "shelby.gateway.hedging.write-patience", "0s"));
        whileFirstSlotIsFrozen(() -> {
            assertThat(get("object")).isEqualTo(BYTES);
            assertThat(gateway().bean(Hedging.class).hedges()).isPositive();
            assertThat(put("while-frozen").signed()).hasSizeBetween(12, 13);
            assertThat(get("while-frozen")).isEqualTo(BYTES);
        });
    }

    @Test
    void askingEveryoneNeedsNoHedgeAndCostsSixteenChunksForTen() {
        reconfigure("everyone", Map.of());
        whileFirstSlotIsFrozen(() -> assertThat(get("object")).isEqualTo(BYTES));
        ReadCosts costs = gateway().bean(ReadCosts.class);
        assertThat(gateway().bean(Hedging.class).hedges()).isZero();
        assertThat(costs.askedBytes()).isEqualTo(Slot.COUNT * blob.layout().slotBytes());
    }

    @Test
    void healthyReadAsksForNothingExtra() {
        reconfigure("off", Map.of());
        assertThat(get("object")).isEqualTo(BYTES);
        ReadCosts costs = gateway().bean(ReadCosts.class);
        assertThat(costs.askedBytes())
                .isEqualTo(costs.neededBytes())
                .isEqualTo((long) Math.ceilDiv(BYTES.length, DataKey.PLAIN_SEGMENT_BYTES) * DataKey.SEGMENT_BYTES);
    }

    @Test
    void providerIsReachedOnlyWithTrustAndFromTheChosenAddress() throws Exception {
        Provider provider = network.catalog().providers().blockFirst();
        assertThat(provider.url()).hasScheme("https");
        Path trusted = folder.resolve("ours/certificate.pem");
        InetAddress from = InetAddress.getByName("127.0.0.2");
        assertThat(callFrom(new BackboneSettings(LOOPBACK, from, trusted, null, null), provider))
                .isEqualTo(from);
        Path other = SelfSigned.in(folder.resolve("other")).certificate();
        assertThatThrownBy(() -> callFrom(new BackboneSettings(LOOPBACK, from, other, null, null), provider))
                .hasMessageContaining("PKIX");
        assertThatThrownBy(() -> callFrom(new BackboneSettings(List.of("public"), from, trusted, null, null), provider))
                .hasMessageContaining("outside shelby.backbone.allowed-networks");
    }

    private static InetAddress callFrom(BackboneSettings backbone, Provider provider) {
        return backbone.configure(HttpClient.newConnection())
                .get()
                .uri(provider.url() + "/health")
                .responseConnection((_, connection) ->
                        Mono.just(((InetSocketAddress) connection.channel().localAddress()).getAddress()))
                .blockFirst();
    }

    private static void whileFirstSlotIsFrozen(Runnable check) {
        String zone = network.catalog()
                .group(blob.group())
                .block()
                .holder(new Slot(0))
                .failureDomain();
        DelayProxy proxy = network.delayProxy(zone.replace("zone", "storage-service"));
        proxy.setDelay(FROZEN);
        try {
            check.run();
        } finally {
            proxy.setDelay(FAR);
        }
    }

    private static void reconfigure(String policy, Map<String, String> settings) {
        network.node(TestNetwork.GATEWAY).settings().put("shelby.gateway.hedging.policy", policy);
        network.node(TestNetwork.GATEWAY).settings().putAll(settings);
        network.restartGateway();
    }

    private static ServiceHost gateway() {
        return network.node(TestNetwork.GATEWAY).host();
    }

    private static BlobRecord put(String key) {
        network.s3().putObject(request -> request.bucket(bucket).key(key), RequestBody.fromBytes(BYTES));
        network.closeBlobs();
        long id = network.sql()
                .first("SELECT max(blob_id) AS id FROM gateway.blobs", row -> row.number("id"))
                .orElseThrow();
        return network.catalog().blob(new BlobId(id)).block();
    }

    private static byte[] get(String key) {
        return network.s3()
                .getObjectAsBytes(request -> request.bucket(bucket).key(key))
                .asByteArray();
    }
}
