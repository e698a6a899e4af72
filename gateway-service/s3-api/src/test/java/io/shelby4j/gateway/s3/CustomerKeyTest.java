package io.shelby4j.gateway.s3;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static io.shelby4j.gateway.s3.Requests.MIB;
import static io.shelby4j.gateway.s3.Requests.assertSameBytes;
import static io.shelby4j.gateway.s3.Requests.text;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.testkit.RawS3;
import java.util.Arrays;
import java.util.Base64;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Server-side encryption with a key that the client provides (SSE-C). */
class CustomerKeyTest {
    private final TestS3Server server = TestS3Server.shared();
    private final RawS3 s3 = server.owner();
    private final String bucket = "/" + server.newBucket();
    private final String key = bucket + "/k";

    @ParameterizedTest
    @ValueSource(ints = {100, MIB})
    void anObjectEncryptedWithAClientsKeyCanOnlyBeReadWithThatKey(int size) {
        String body = text(noise(size));
        assertThat(s3.put(key, body, customerKey("x-amz-", 1)).outcome()).isEqualTo("200");
        server.blobs.packer.packWaiting();

        assertThat(s3.get(key).outcome()).isEqualTo("400 InvalidRequest");
        assertThat(s3.get(key, customerKey("x-amz-", 2)).outcome()).isEqualTo("403 AccessDenied");
        assertThat(s3.get(key, customerKey("x-amz-", 1, "range", "bytes=37-90")).body())
                .isEqualTo(body.substring(37, 91));
        assertThat(s3.put(key + "2", "", "x-amz-copy-source", key).outcome()).isEqualTo("400 InvalidRequest");
        s3.put(key + "2", "", customerKey("x-amz-copy-source-", 1, "x-amz-copy-source", key));
        assertSameBytes(s3.get(key + "2").body().getBytes(ISO_8859_1), noise(size));
    }

    private static String[] customerKey(String prefix, int seed, String... more) {
        byte[] key = Arrays.copyOf(noise(100 + seed), 32);
        String header = prefix + "server-side-encryption-customer-";
        Stream<String> headers = Stream.of(
                header + "algorithm", "AES256",
                header + "key", Base64.getEncoder().encodeToString(key),
                header + "key-md5",
                        Base64.getEncoder().encodeToString(Crypto.digest("MD5").digest(key)));
        return Stream.concat(headers, Stream.of(more)).toArray(String[]::new);
    }
}
