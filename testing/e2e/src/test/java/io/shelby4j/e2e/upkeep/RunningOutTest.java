package io.shelby4j.e2e.upkeep;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.contract.PrimaryFungibleStore;
import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.RawS3;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import tools.jackson.databind.JsonNode;

/** What the gateway does when its storage term, its money, its buffers or the volumes run out. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RunningOutTest {
    private static final String BODY = Data.text(noise(8 * MIB));
    private static TestNetwork network;

    @BeforeAll
    static void start() {
        // The buffers have room for one chunkset, so a larger object can only be stored by streaming it.
        network = TestNetwork.start(16, Map.of("shelby.gateway.term", "180d", "shelby.gateway.buffer-memory", "16MB"));
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
    }

    /** This runs last, because it leaves the gateway without money. */
    @Test
    @Order(Integer.MAX_VALUE)
    void liveBlobsAreRenewedAndAnUnderfundedAccountRaisesTheAlarmWeeksAhead() {
        String key = "/" + network.newBucket() + "/k";
        network.raw().put(key, BODY);
        network.closeBlobs();
        for (int day = 0; day < 400; day += 100) {
            network.clock().advance(Duration.ofDays(100));
            network.run("renew");
            network.runOnProviders("expire");
            network.runOnProviders("sweep-recent");
        }
        assertThat(network.raw().get(key).body().equals(BODY)).isTrue();

        spendEverything();
        network.clock().advance(Duration.ofDays(50));
        JsonNode early = network.admin("GET", "/upkeep", "");
        assertThat(early.get("renewal_alarm").isNull()).isTrue();
        network.clock().advance(Duration.ofDays(15)); // The renewal is due in 25 days, and the blob expires in 115.
        JsonNode report = network.admin("GET", "/upkeep", "");
        assertThat(report.get("alarm").asString()).contains("holds $0.00,", "Fund it");
        assertThat(report.get("renewal_alarm")).isEqualTo(report.get("alarm"));
        assertThat(network.raw().put(key, BODY).body()).contains("ServiceUnavailable", "holds $0.00");

        network.clock().advance(Duration.ofDays(120));
        network.run("renew");
        network.runOnProviders("expire");
        network.runOnProviders("sweep-recent");
        assertThat(Disks.files(network.volumes())).isEmpty();
    }

    @Test
    void fullVolumesSaySoAndTakeWritesAgainOnceThereIsRoom() throws IOException {
        String bucket = "/" + network.newBucket();
        RawS3 s3 = network.raw();
        String large = BODY.repeat(5);
        assertThat(s3.put(bucket + "/large", large).outcome()).isEqualTo("200");
        assertThat(s3.get(bucket + "/large").body().equals(large)).isTrue();

        // A provider adds up the lengths of its files, so a huge sparse file makes its volume seem full.
        List<Path> fillers = network.volumes().stream()
                .map(volume -> volume.resolve("slots/ff/999999.0"))
                .toList();
        for (Path file : fillers) {
            Files.createDirectories(file.getParent());
            try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
                sparse.setLength(1L << 40);
            }
        }
        network.runOnProviders("sweep-all");
        RawS3.Response refused = s3.put(bucket + "/more", BODY);
        assertThat(refused.outcome()).isEqualTo("507 InsufficientStorage");
        assertThat(refused.body()).contains("Storage is full");
        assertThat(s3.get(bucket + "/large").body().equals(large)).isTrue();

        assertThat(s3.put(bucket + "/small", "safe in the database").outcome()).isEqualTo("200");
        assertThatThrownBy(() -> network.run("pack")).hasMessageContaining("Storage is full");
        assertThat(s3.put(bucket + "/small-too", "x").outcome()).isEqualTo("507 InsufficientStorage");

        for (Path file : fillers) {
            Files.delete(file);
        }
        network.runOnProviders("sweep-all");
        assertThat(s3.put(bucket + "/more", BODY).outcome()).isEqualTo("200");
    }

    private static void spendEverything() {
        AccountKey gateway = KeyFile.read(network.folder().keyFile("gateway"));
        Amount balance = network.contract().balance(gateway.address()).block();
        network.contract()
                .as(gateway)
                .send(new PrimaryFungibleStore.Transfer(Localnet.PAYMENT_ASSET, Address.of("0xb0b"), balance.nanos()))
                .block();
    }
}
