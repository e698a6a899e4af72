package io.shelby4j.e2e.s3clients;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static org.assertj.core.api.Assertions.assertThat;

import io.minio.GetObjectArgs;
import io.minio.ListObjectsArgs;
import io.minio.MakeBucketArgs;
import io.minio.MinioClient;
import io.minio.PutObjectArgs;
import io.minio.RemoveBucketArgs;
import io.minio.RemoveObjectArgs;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import software.amazon.awssdk.core.async.AsyncRequestBody;
import software.amazon.awssdk.core.async.AsyncResponseTransformer;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;

/** Real clients store bytes through the whole network and get the same ones back. */
class RoundTripTest {
    /** The plain bytes that fill one chunk, and one chunkset, once encrypted. */
    private static final int CHUNK = MIB / DataKey.SEGMENT_BYTES * DataKey.PLAIN_SEGMENT_BYTES;

    private static final int CHUNKSET = 10 * CHUNK;

    private final TestNetwork network = TestNetwork.shared();
    private final S3Client s3 = network.s3();
    private final String bucket = network.newBucket();

    static IntStream sizes() {
        return IntStream.concat(
                IntStream.of(0, 1),
                IntStream.of(ContentWriter.INLINE_LIMIT_BYTES, MIB, CHUNKSET, 10 * MIB)
                        .flatMap(edge -> IntStream.of(edge - 1, edge, edge + 1)));
    }

    @ParameterizedTest
    @MethodSource("sizes")
    void whatOneClientWritesTheOtherReads(int size) throws Exception {
        byte[] bytes = noise(size);
        MinioClient minio = network.minio();
        s3.putObject(request -> request.bucket(bucket).key("aws"), RequestBody.fromBytes(bytes));
        minio.putObject(PutObjectArgs.builder().bucket(bucket).object("minio").stream(
                        new ByteArrayInputStream(bytes), (long) size, 64L * MIB)
                .build());
        assertSame(get("minio", null), bytes);

        network.run("pack");
        assertSame(get("minio", null), bytes);
        try (InputStream read = minio.getObject(
                GetObjectArgs.builder().bucket(bucket).object("aws").build())) {
            assertSame(read.readAllBytes(), bytes);
        }
        assertThat(s3.headObject(request -> request.bucket(bucket).key("aws")).eTag())
                .isEqualTo('"' + HexFormat.of().formatHex(Crypto.digest("MD5").digest(bytes)) + '"');
    }

    @Test
    void rangesCrossSegmentsChunksChunksetsAndParts() throws Exception {
        int partBytes = 11 * MIB;
        byte[] bytes = noise(2 * partBytes + 1000);
        network.minio()
                .putObject(PutObjectArgs.builder().bucket(bucket).object("parts").stream(
                                new ByteArrayInputStream(bytes), (long) bytes.length, (long) partBytes)
                        .build());

        assertThat(s3.headObject(request -> request.bucket(bucket).key("parts")).eTag())
                .endsWith("-3\"");
        assertSame(get("parts", null), bytes);
        for (int edge : new int[] {DataKey.PLAIN_SEGMENT_BYTES, CHUNK, CHUNKSET, partBytes, 2 * partBytes}) {
            for (int[] range :
                    new int[][] {{edge - 1, edge}, {edge, edge + 1}, {edge - 7, edge + 9}, {edge / 2, edge + 999}}) {
                assertSame(
                        get("parts", "bytes=" + range[0] + "-" + (range[1] - 1)),
                        Arrays.copyOfRange(bytes, range[0], range[1]));
            }
        }
        assertSame(get("parts", "bytes=-1500"), Arrays.copyOfRange(bytes, bytes.length - 1500, bytes.length));
        assertSame(
                get("parts", "bytes=" + (bytes.length - 5) + "-999999999999"),
                Arrays.copyOfRange(bytes, bytes.length - 5, bytes.length));
    }

    @Test
    void theAsyncAndCrtClientsUploadInParallelParts() {
        byte[] bytes = noise(20 * MIB);
        try (S3AsyncClient netty = S3AsyncClient.builder()
                        .endpointOverride(network.s3Url())
                        .region(Region.US_EAST_1)
                        .credentialsProvider(TestNetwork.provider(network.rootKey()))
                        .multipartEnabled(true)
                        .build();
                S3AsyncClient crt = S3AsyncClient.crtBuilder()
                        .endpointOverride(network.s3Url())
                        .region(Region.US_EAST_1)
                        .credentialsProvider(TestNetwork.provider(network.rootKey()))
                        .build()) {
            for (S3AsyncClient client : List.of(netty, crt)) {
                String key = client.equals(crt) ? "crt" : "netty";
                client.putObject(request -> request.bucket(bucket).key(key), AsyncRequestBody.fromBytes(bytes))
                        .join();
                client.copyObject(request -> request.sourceBucket(bucket)
                                .sourceKey(key)
                                .destinationBucket(bucket)
                                .destinationKey("copy"))
                        .join();
                for (String each : List.of(key, "copy")) {
                    assertSame(
                            client.getObject(
                                            request -> request.bucket(bucket).key(each),
                                            AsyncResponseTransformer.toBytes())
                                    .join()
                                    .asByteArray(),
                            bytes);
                }
            }
        }
    }

    @Test
    void minioMakesListsAndRemoves() throws Exception {
        MinioClient minio = network.minio();
        minio.makeBucket(MakeBucketArgs.builder().bucket("by-minio").build());
        minio.putObject(PutObjectArgs.builder()
                .bucket("by-minio")
                .object("a b/ü+.txt")
                .data(noise(3), 3)
                .build());
        assertThat(minio.listObjects(ListObjectsArgs.builder()
                                .bucket("by-minio")
                                .recursive(true)
                                .build())
                        .iterator()
                        .next()
                        .get()
                        .objectName())
                .isEqualTo("a b/ü+.txt");

        minio.removeObject(RemoveObjectArgs.builder()
                .bucket("by-minio")
                .object("a b/ü+.txt")
                .build());
        minio.removeBucket(RemoveBucketArgs.builder().bucket("by-minio").build());
        assertThat(minio.listBuckets())
                .extracting(each -> each.name())
                .contains(bucket)
                .doesNotContain("by-minio");
    }

    private byte[] get(String key, String range) {
        return s3.getObjectAsBytes(request -> request.bucket(bucket).key(key).range(range))
                .asByteArray();
    }
}
