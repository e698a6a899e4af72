package io.shelby4j.gateway.s3;

import static io.shelby4j.gateway.s3.Requests.form;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.RawS3.Response;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;

/** Each way of signing a request covers the parts of it that AWS says it covers. */
class SignatureTest {
    private final TestS3Server server = TestS3Server.shared();
    private final RawS3 s3 = server.owner();
    private final String name = server.newBucket();
    private final String bucket = "/" + name;
    private final String key = bucket + "/k";
    private final RawS3 anonymous = server.anonymous();

    @Test
    void aFormUploadsWithinItsSignedPolicy() {
        String time = RawS3.timestamp(Instant.now());
        String scope = time.substring(0, 8) + "/us-east-1/s3/aws4_request";
        String policy = Base64.getEncoder()
                .encodeToString("""
                {"expiration":"%s","conditions":[{"bucket":"%s"},["starts-with","$key","in/"],["content-length-range",1,100000],
                 ["starts-with","$x-amz-algorithm",""],["starts-with","$x-amz-credential",""],{"x-amz-date":"%s"}]}
                """.formatted(Instant.now().plusSeconds(600), name, time)
                        .getBytes(UTF_8));
        Map<String, String> signed = Map.of(
                "key",
                "in/${filename}",
                "policy",
                policy,
                "x-amz-algorithm",
                "AWS4-HMAC-SHA256",
                "x-amz-date",
                time,
                "x-amz-credential",
                TestS3Server.OWNER_KEY.accessKeyId() + "/" + scope,
                "x-amz-signature",
                s3.sign(scope, policy));
        BiFunction<Map<String, String>, String, String> post = (changes, file) -> {
            Map<String, String> fields = new HashMap<>(signed);
            fields.putAll(changes);
            return anonymous
                    .send("POST", bucket, form(fields, file), "content-type", "multipart/form-data; boundary=B")
                    .outcome();
        };
        String file = "\r\n--".repeat(20_000);

        assertThat(post.apply(Map.of(), file)).isEqualTo("204");
        assertThat(post.apply(Map.of(), file + file)).isEqualTo("400 EntityTooLarge");
        assertThat(post.apply(Map.of("key", "key"), "x")).isEqualTo("403 AccessDenied");
        assertThat(post.apply(Map.of("acl", "public-read"), "x")).isEqualTo("403 AccessDenied");
        assertThat(post.apply(Map.of("x-amz-signature", "00"), "x")).isEqualTo("403 SignatureDoesNotMatch");
        assertThat(s3.get(bucket + "/in/photo.jpg").body().equals(file)).isTrue();
    }

    @Test
    void signatureVersion2SignsTheOperationToo() {
        long expires = Instant.now().getEpochSecond() + 600;
        byte[] mac = RawS3.hmac(
                "HmacSHA1",
                TestS3Server.OWNER_KEY.secretAccessKey().getBytes(UTF_8),
                "PUT\n\n\n" + expires + "\n" + key);
        String url = key + "?AWSAccessKeyId=" + TestS3Server.OWNER_KEY.accessKeyId() + "&Expires=" + expires
                + "&Signature=" + URLEncoder.encode(Base64.getEncoder().encodeToString(mac), UTF_8);

        assertThat(anonymous.put(url, "new").outcome()).isEqualTo("200");
        for (String added : List.of("&x-amz-acl=public-read", "&legal-hold", "&tagging")) {
            assertThat(anonymous.put(url + added, "").outcome()).isEqualTo("403 SignatureDoesNotMatch");
        }
    }

    @Test
    void aPresignedUrlBindsTheHashThatItSignsButNotTheChecksumOfAnEmptyBody() {
        String hashed = s3.presign("PUT", key, "X-Amz-Content-Sha256", RawS3.sha256("right".getBytes(UTF_8)));
        assertThat(anonymous.put(hashed, "wrong").outcome()).isEqualTo("400 XAmzContentSHA256Mismatch");
        assertThat(anonymous
                        .put(hashed, "wrong", "x-amz-content-sha256", "UNSIGNED-PAYLOAD")
                        .outcome())
                .isEqualTo("400 XAmzContentSHA256Mismatch");
        assertThat(anonymous.put(hashed, "right").outcome()).isEqualTo("200");

        assertThat(anonymous
                        .put(s3.presign("PUT", key, "x-amz-checksum-crc32", "AAAAAA=="), "x")
                        .outcome())
                .isEqualTo("200");
        assertThat(anonymous
                        .put(s3.presign("PUT", key, "x-amz-checksum-crc32", "y/Q5Jg=="), "x")
                        .outcome())
                .isEqualTo("400 BadDigest");
    }

    @Test
    void signedChunksAreDecodedWithOrWithoutATrailerAndAForgedOneIsRefused() throws IOException {
        server.sdk.putObject(request -> request.bucket(name).key("k"), RequestBody.fromString("hello"));
        assertThat(s3.get(key, "x-amz-checksum-mode", "ENABLED"))
                .returns("hello", Response::body)
                .returns("NhCmhg==", response -> response.header("x-amz-checksum-crc32"));

        assertThat(putSignedChunks("world", "world").outcome()).isEqualTo("200");
        assertThat(putSignedChunks("world", "w0rld").outcome()).isEqualTo("403 SignatureDoesNotMatch");
        assertThat(s3.get(key).body()).isEqualTo("world");
    }

    @Test
    void presignedUrlsTakeAnyContentTypeAndOverrideHeaders() {
        try (S3Presigner presigner = S3Presigner.builder()
                .endpointOverride(server.url())
                .region(Region.US_EAST_1)
                .credentialsProvider(TestS3Server.SDK_CREDENTIALS)
                .build()) {
            Duration minute = Duration.ofMinutes(1);
            String put = presigner
                    .presignPutObject(url -> url.signatureDuration(minute)
                            .putObjectRequest(request -> request.bucket(name).key("k")))
                    .url()
                    .getFile();
            String get = presigner
                    .presignGetObject(url -> url.signatureDuration(minute)
                            .getObjectRequest(
                                    request -> request.bucket(name).key("k").responseContentDisposition("attachment")))
                    .url()
                    .getFile();
            RawS3 browser = server.anonymous();

            assertThat(browser.put(put, "%\u00ff\0", "content-type", "application/x-www-form-urlencoded")
                            .outcome())
                    .isEqualTo("200");
            Response read = browser.get(get);
            assertThat(read.body()).isEqualTo("%\u00ff\0");
            assertThat(read.header("content-type")).isEqualTo("application/x-www-form-urlencoded");
            assertThat(read.header("content-disposition")).isEqualTo("attachment");

            assertThat(browser.get(get.replace("attachment", "inline")).outcome())
                    .isEqualTo("403 SignatureDoesNotMatch");
            assertThat(browser.put(put, "x", "x-amz-acl", "public-read").outcome())
                    .isEqualTo("403 AccessDenied");
        }
    }

    @Test
    void theHostIsSignedAsSentAndMayNameTheBucket() {
        assertThat(s3.put(key, "x", "host", "localhost:80").outcome()).isEqualTo("200");
        assertThat(s3.get(key, "host", "localhost:442").body()).isEqualTo("x");
        assertThat(s3.get("/k", "host", name + ".localhost:9000").body()).isEqualTo("x");
        assertThat(s3.get("/", "host", name + ".localhost").all("Key")).containsExactly("k");
    }

    private Response putSignedChunks(String signed, String sent) throws IOException {
        Function<List<String>, String> frame =
                signatures -> "5;chunk-signature=%s\r\n%s\r\n0;chunk-signature=%s\r\n\r\n"
                        .formatted(signatures.get(0), sent, signatures.get(1));
        int length = frame.apply(List.of("0".repeat(64), "0".repeat(64))).length();
        String head = s3.head(
                "PUT",
                key,
                length,
                "x-amz-content-sha256",
                "STREAMING-AWS4-HMAC-SHA256-PAYLOAD",
                "x-amz-decoded-content-length",
                "5");
        Function<String, String> find = pattern -> Pattern.compile(pattern)
                .matcher(head)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
        String scope = find.apply("Credential=\\w+/([^,]+)");
        BiFunction<String, String, String> sign = (previous, chunk) -> s3.sign(
                scope,
                String.join(
                        "\n",
                        "AWS4-HMAC-SHA256-PAYLOAD",
                        find.apply("x-amz-date: (\\w+)"),
                        scope,
                        previous,
                        RawS3.sha256(new byte[0]),
                        RawS3.sha256(chunk.getBytes(UTF_8))));
        String first = sign.apply(find.apply("Signature=(\\w+)"), signed);
        try (RawS3.Connection connection = s3.connect()) {
            connection.write(head + frame.apply(List.of(first, sign.apply(first, ""))));
            return connection.read(false);
        }
    }
}
