package io.shelby4j.gateway.s3;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static io.shelby4j.gateway.s3.Requests.MIB;
import static io.shelby4j.gateway.s3.Requests.assertSameBytes;
import static io.shelby4j.gateway.s3.Requests.text;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.RawS3.Response;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An object's bytes may arrive in chunks, after a 100 Continue, or not completely. */
class RequestBodyTest {
    private static final String[] UNSIGNED_TRAILER = {"x-amz-content-sha256", "STREAMING-UNSIGNED-PAYLOAD-TRAILER"};

    private final TestS3Server server = TestS3Server.shared();
    private final RawS3 s3 = server.owner();
    private final String bucket = "/" + server.newBucket();
    private final String key = bucket + "/k";

    @ParameterizedTest
    @CsvSource({
        "crc32, y/Q5Jg==",
        "crc32c, 4waSgw==",
        "crc64nvme, rosUhgp5mIg=",
        "sha1, 98O8HYCOBHMq32eZZczDTKeuNEE=",
        "sha256, FeKw08M4keuw8e9gnsQZQgwg4yDOlMZfvIwzEkSOsiU="
    })
    void aTrailingChecksumCoversTheDecodedBytes(String algorithm, String value) {
        String header = "x-amz-checksum-" + algorithm;
        Function<String, Response> put = body -> s3.put(
                key,
                "4\r\n1234\r\n5\r\n" + body + "\r\n0\r\n" + header + ":" + value + "\r\n\r\n",
                UNSIGNED_TRAILER[0],
                UNSIGNED_TRAILER[1],
                "x-amz-trailer",
                header,
                "x-amz-decoded-content-length",
                "9",
                "content-encoding",
                "aws-chunked");
        assertThat(put.apply("56789").outcome()).isEqualTo("200");
        assertThat(put.apply("56780").outcome()).isEqualTo("400 BadDigest");

        Response read = s3.get(key, "x-amz-checksum-mode", "ENABLED");
        assertThat(read.body()).isEqualTo("123456789");
        assertThat(read.header(header)).isEqualTo(value);
        assertThat(read.header("content-encoding")).isNull();
        assertThat(s3.send("HEAD", key, "").header("content-length")).isEqualTo("9");
        assertThat(s3.get(key, "x-amz-checksum-mode", "ENABLED", "range", "bytes=1-2")
                        .header(header))
                .isNull();
    }

    @Test
    void otherContentEncodingsAreKept() {
        s3.put(key, "x", "content-encoding", "aws-chunked, gzip");
        assertThat(s3.get(key).header("content-encoding")).isEqualTo("gzip");
    }

    @Test
    void everyExpectGetsItsContinueUnlessTheRequestIsRefused() throws IOException {
        try (RawS3.Connection connection = s3.connect()) {
            for (String body : List.of("", "five!")) {
                connection.write(s3.head("PUT", key, body.length(), "expect", "100-continue"));
                assertThat(connection.read(true).status()).isEqualTo(100);
                connection.write(body);
                assertThat(connection.read(false).status()).isEqualTo(200);
            }
            connection.write(s3.head("PUT", "/no-such-bucket/k", 5, "expect", "100-continue"));
            assertThat(connection.read(false).outcome()).isEqualTo("404 NoSuchBucket");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 2 * MIB})
    void anUploadCutShortLeavesTheKeyAsItWas(int length) throws IOException {
        s3.put(key, "before");
        for (String target : List.of(key, key + "-new")) {
            try (RawS3.Connection connection = s3.connect()) {
                connection.write(s3.head("PUT", target, length) + "x".repeat(length / 2));
                connection.stopSending();
                assertThat(connection.read(false).outcome()).isEqualTo("400 IncompleteBody");
            }
        }
        assertThat(s3.get(key).body()).isEqualTo("before");
        assertThat(s3.get(key + "-new").outcome()).isEqualTo("404 NoSuchKey");
    }

    @Test
    void aBodyOfUnknownLengthIsStoredWhole() {
        String body = text(noise(9 * MIB));
        String framed = Integer.toHexString(body.length()) + "\r\n" + body + "\r\n0\r\n\r\n";
        assertThat(s3.put(key, framed, "transfer-encoding", "chunked").outcome())
                .isEqualTo("200");
        assertSameBytes(s3.get(key).body().getBytes(ISO_8859_1), noise(9 * MIB));
    }
}
