package io.shelby4j.e2e.nativeapi;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static io.shelby4j.e2e.nativeapi.Customer.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.protocol.Amount;
import io.shelby4j.sdk.Blob;
import io.shelby4j.sdk.Sponsorship;
import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.utils.Md5Utils;

/** Reads while chunks are damaged or gone, on a network with a cache. */
class CacheAndLossTest {
    private static TestNetwork network;
    private static Customer customer;

    @BeforeAll
    static void start(@TempDir Path folder) {
        network = TestNetwork.start(16, Map.of("shelby.gateway.cache", "64MB"));
        customer = new Customer(network, folder);
    }

    @AfterAll
    static void stop() throws Exception {
        customer.close();
        network.close();
    }

    @Test
    void sixChunksThatAreLostOrWrongAreRebuiltWithTheirProofs() throws IOException {
        byte[] bytes = noise(10 * MIB + 200_000);
        Blob blob = customer.put("damaged", bytes);
        loseNewest(2, 3, 15);
        for (int slot : List.of(0, 1, 9)) {
            Disks.flipBit(Disks.slotOfNewestBlob(network.volumes(), slot), MIB / 2);
        }

        assertSame(blob.read(2 * MIB + 5, 3000), Arrays.copyOfRange(bytes, 2 * MIB + 5, 2 * MIB + 3005));
        assertSame(blob.readAll(), bytes);
    }

    @Test
    void aReadThatCannotBeServedCostsNothing() throws IOException {
        customer.put("lost", noise(500));
        loseNewest(0, 1, 2, 3, 4, 5, 6);
        Sponsorship sponsorship = customer.shelby.sponsor("lost", new Amount(CustomerTest.CHUNK_PRICE));

        for (int round = 0; round < 2; round++) {
            assertThat(refusal(customer.get(sponsorship.url().getRawPath()))).isEqualTo("503 unavailable");
        }
    }

    @Test
    void aHotBlobIsServedWithoutProvidersButNotOnceItIsDeleted() throws IOException {
        byte[] bytes = noise(MIB);
        Blob blob = customer.put("hot", bytes);
        String[] bearer = {"Authorization", "Bearer " + customer.newApiKey("")};
        blob.readAll();
        loseNewest(IntStream.range(0, 16).toArray());

        assertSame(blob.read(5000, 300_000), Arrays.copyOfRange(bytes, 5000, 305_000));
        assertSame(customer.get(customer.pathOf("hot"), bearer).body(), bytes);

        customer.shelby.delete("hot");
        assertThat(refusal(customer.get(customer.pathOf("hot"), bearer))).isEqualTo("404 blob_not_found");
        assertThatThrownBy(blob::readAll).hasMessageContaining("has ended");
        assertThat(customer.put("hot", noise(7)).readAll()).isEqualTo(noise(7));
    }

    @Test
    void s3ReadsUseTheCacheToo() throws IOException {
        String bucket = network.newBucket();
        network.s3().putObject(request -> request.bucket(bucket).key("key"), RequestBody.fromBytes(noise(5 * MIB)));
        network.closeBlobs();
        Supplier<byte[]> read = () -> network.s3()
                .getObjectAsBytes(request -> request.bucket(bucket).key("key"))
                .asByteArray();
        assertSame(read.get(), noise(5 * MIB));
        loseNewest(IntStream.range(0, 16).toArray());

        assertSame(read.get(), noise(5 * MIB));
        assertSame(
                network.s3()
                        .getObjectAsBytes(
                                request -> request.bucket(bucket).key("key").range("bytes=700000-2999999"))
                        .asByteArray(),
                Arrays.copyOfRange(noise(5 * MIB), 700_000, 3_000_000));
    }

    @Test
    void aReadUnderAClientsKeyLeavesTheCacheAsItWas() {
        String bucket = network.newBucket();
        byte[] bytes = noise(2 * MIB);
        String key = Base64.getEncoder().encodeToString(noise(32));
        String md5 = Md5Utils.md5AsBase64(noise(32));
        network.s3()
                .putObject(
                        request -> request.bucket(bucket)
                                .key("key")
                                .sseCustomerAlgorithm("AES256")
                                .sseCustomerKey(key)
                                .sseCustomerKeyMD5(md5),
                        RequestBody.fromBytes(bytes));
        for (int round = 0; round < 3; round++) {
            assertSame(
                    network.s3()
                            .getObjectAsBytes(request -> request.bucket(bucket)
                                    .key("key")
                                    .sseCustomerAlgorithm("AES256")
                                    .sseCustomerKey(key)
                                    .sseCustomerKeyMD5(md5))
                            .asByteArray(),
                    bytes);
        }
    }

    private static void loseNewest(int... slots) throws IOException {
        for (int slot : slots) {
            Files.delete(Disks.slotOfNewestBlob(network.volumes(), slot));
        }
    }
}
