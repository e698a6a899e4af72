package io.shelby4j.e2e;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.RawS3;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;

/** Disks and providers fail under a blob of each encoding that the gateway writes. With 16 providers, each holds one slot of every blob. */
@ParameterizedClass
@ValueSource(booleans = {true, false})
class LossTest {
    private static final byte[] BYTES = noise(23 * MIB + 17);
    private static TestNetwork network;

    @Parameter
    boolean openBlobs;

    private final String bucket = network.newBucket();
    private final String path = "/" + bucket + "/key";

    @BeforeAll
    static void start() {
        network = TestNetwork.start(16, Map.of());
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
    }

    @BeforeEach
    void write() {
        network.contract()
                .as(KeyFile.read(network.folder().keyFile("admin")))
                .send(new Config.SetOpenBlobs(openBlobs))
                .block();
        // A restarted gateway does not avoid the providers that failed in the previous test.
        network.restartGateway();
        network.s3().putObject(request -> request.bucket(bucket).key("key"), RequestBody.fromBytes(BYTES));
        network.closeBlobs();
    }

    @Test
    void readSurvivesSixLostDisksAndARestart() throws Exception {
        network.raw().put("/" + bucket + "/small", "packed");
        network.run("pack");
        for (Path volume : network.volumes().subList(3, 9)) {
            Disks.empty(volume);
        }
        network.restart();

        assertReadsWhole();
        assertThat(network.raw().get("/" + bucket + "/small").body()).isEqualTo("packed");
        assertThat(network.raw().put(path, Data.text(noise(MIB))).outcome()).isEqualTo("200");
    }

    @Test
    void readSurvivesTheLossOfSixDataChunks() throws Exception {
        for (int slot : new int[] {0, 1, 4, 7, 8, 9}) {
            Files.delete(slot(slot));
        }
        assertReadsWhole();
    }

    @Test
    void flippedBitsAreReplacedByDecodingEvenIfEveryProviderHasOne() throws Exception {
        Disks.flipBit(slot(0), 20); // The header.
        Disks.flipBit(slot(10), openBlobs ? -4400 : 2200); // A proof.
        Disks.flipBit(slot(11), 100_000); // A parity chunk that decoding will ask for.
        for (int slot : new int[] {1, 2, 3}) {
            Disks.flipBit(slot(slot), 100_000);
        }
        for (int slot : new int[] {4, 5, 6, 12, 13}) {
            Disks.flipBit(slot(slot), MIB + 100_000);
        }
        for (int slot : new int[] {7, 8, 9, 14, 15}) {
            Disks.flipBit(slot(slot), -100_000);
        }
        assertReadsWhole();
    }

    @Test
    void withSevenChunksGoneAReadFailsPlainly() throws Exception {
        for (int slot = 0; slot < 7; slot++) {
            Files.delete(slot(slot));
        }
        RawS3.Response response = network.raw().get(path);
        assertThat(response.outcome()).isEqualTo("503 ServiceUnavailable");
        assertThat(response.body()).contains("needs 10 of its 16 providers, and 7 failed (7 missing)");
    }

    @Test
    void sevenBadChunksMidwayCutTheBodyShortAndNoWrongByteIsSent() throws Exception {
        for (int slot = 2; slot < 9; slot++) {
            Disks.flipBit(slot(slot), MIB + 100_000);
        }
        RawS3.Response response = network.raw().get(path);
        assertThat(response.header("content-length")).isEqualTo(Integer.toString(BYTES.length));
        assertThat(response.body().length()).isBetween(9 * MIB, 13 * MIB);
        assertSame(
                response.body().getBytes(ISO_8859_1),
                Arrays.copyOf(BYTES, response.body().length()));
    }

    @Test
    void writesNeedTwelveProvidersAndAFailedOneLeavesTheKeyAsItWas() {
        List<EmbeddedNode> services = network.storageServices();
        byte[] other = noise(2 * MIB);
        try {
            services.get(0).stop(); // Four providers.
            assertThat(network.raw().put(path + "2", Data.text(other)).outcome())
                    .isEqualTo("200");

            services.get(1).stop(); // Three more.
            RawS3.Response refused = network.raw().put(path, Data.text(other));
            assertThat(refused.outcome()).isEqualTo("503 ServiceUnavailable");
            assertThat(refused.body()).contains("a write needs 12 of its 16 providers, and 7 failed");
        } finally {
            services.forEach(EmbeddedNode::start);
        }
        assertReadsWhole();
        assertSame(network.raw().get(path + "2").body().getBytes(ISO_8859_1), other);
    }

    private void assertReadsWhole() {
        for (int start : new int[] {5, 100_000 - 8192, 10 * MIB - 20_000, 17 * MIB}) {
            String range = "bytes=" + start + "-" + (start + 69_999);
            assertSame(
                    network.raw().get(path, "range", range).body().getBytes(ISO_8859_1),
                    Arrays.copyOfRange(BYTES, start, start + 70_000));
        }
        assertSame(
                network.s3()
                        .getObjectAsBytes(request -> request.bucket(bucket).key("key"))
                        .asByteArray(),
                BYTES);
    }

    private static Path slot(int slot) {
        return Disks.slotOfNewestBlob(network.volumes(), slot);
    }
}
