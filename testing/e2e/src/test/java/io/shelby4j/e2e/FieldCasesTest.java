package io.shelby4j.e2e;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.noise;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.RawS3.Response;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;

/** Requests that other S3 servers have got wrong. */
class FieldCasesTest {
    private static final String[] UNSIGNED_TRAILER = {"x-amz-content-sha256", "STREAMING-UNSIGNED-PAYLOAD-TRAILER"};

    private final TestNetwork network = TestNetwork.shared();
    private final RawS3 s3 = network.raw();
    private final String name = network.newBucket();
    private final String bucket = "/" + name;
    private final String key = bucket + "/k";

    @Test
    void signedChunksAreUnframedWithOrWithoutATrailerAndAForgedOneIsRefused() throws IOException {
        network.s3().putObject(request -> request.bucket(name).key("k"), RequestBody.fromString("hello"));
        assertThat(s3.get(key, "x-amz-checksum-mode", "ENABLED"))
                .returns("hello", Response::body)
                .returns("NhCmhg==", response -> response.header("x-amz-checksum-crc32"));

        assertThat(putSignedChunks("world", "world").outcome()).isEqualTo("200");
        assertThat(putSignedChunks("world", "w0rld").outcome()).isEqualTo("403 SignatureDoesNotMatch");
        assertThat(s3.get(key).body()).isEqualTo("world");
    }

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

    @Test
    void presignedUrlsTakeAnyContentTypeAndOverrideHeaders() {
        try (S3Presigner presigner = S3Presigner.builder()
                .endpointOverride(network.s3Url())
                .region(Region.US_EAST_1)
                .credentialsProvider(TestNetwork.provider(network.rootKey()))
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
            RawS3 browser = network.raw(null);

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
    void aPathIsDecodedOnceAndNeverNormalised() {
        List<String> paths = List.of(
                "a%20b",
                "a%2520b", "a%2Bb", "d/./f", "d//f", "d/e/../f", "d/f", "semi%3Bcolon", "x%00%0D%3C%26%27", "z/");
        paths.forEach(
                path -> assertThat(s3.put(bucket + "/" + path, path).outcome()).isEqualTo("200"));
        paths.forEach(path -> assertThat(s3.get(bucket + "/" + path).body()).isEqualTo(path));

        assertThat(s3.get(bucket).all("Key"))
                .containsExactly(
                        "a b",
                        "a%20b",
                        "a+b",
                        "d/./f",
                        "d//f",
                        "d/e/../f",
                        "d/f",
                        "semi;colon",
                        "x&#x0;&#xd;&lt;&amp;'",
                        "z/");
        Response encoded = s3.get(bucket + "?encoding-type=url");
        assertThat(encoded.all("EncodingType")).containsExactly("url");
        assertThat(encoded.all("Key")).isEqualTo(paths);
    }

    @Test
    void aKeyHas1024BytesOfUtf8() {
        String longest = bucket + "/" + "%C3%A9".repeat(512);
        assertThat(s3.put(longest, "x").outcome()).isEqualTo("200");
        assertThat(s3.get(longest).body()).isEqualTo("x");
        assertThat(network.s3()
                        .listObjectsV2(request -> request.bucket(name))
                        .contents()
                        .getFirst()
                        .key())
                .isEqualTo("é".repeat(512));
        assertThat(s3.put(longest + "x", "x").outcome()).isEqualTo("400 KeyTooLongError");
    }

    @Test
    void keysAreListedInByteOrder() {
        Stream.of("p0", "p/q", "p-", "%F0%9F%98%80", "%EF%BD%9E", "Z").forEach(each -> s3.put(bucket + "/" + each, ""));
        assertThat(s3.get(bucket + "?encoding-type=url").all("Key"))
                .containsExactly("Z", "p-", "p/q", "p0", "%EF%BD%9E", "%F0%9F%98%80");
    }

    @Test
    void aCommonPrefixIsOneEntryAndZeroMeansNone() {
        Stream.of("a/1", "a/2", "b/1").forEach(each -> s3.put(bucket + "/" + each, ""));
        Response first = s3.get(bucket + "?delimiter=/&max-keys=1");
        assertThat(List.of(first.all("Prefix"), first.all("IsTruncated"), first.all("NextMarker")))
                .containsExactly(List.of("", "a/"), List.of("true"), List.of("a/"));
        Response second = s3.get(bucket + "?delimiter=/&max-keys=1&marker=a/");
        assertThat(List.of(second.all("Prefix"), second.all("IsTruncated")))
                .containsExactly(List.of("", "b/"), List.of("false"));

        assertThat(s3.get(bucket + "?max-keys=0").all("Key")).isEmpty();
        assertThat(s3.get(bucket + "?list-type=2&max-keys=0").all("KeyCount")).containsExactly("0");
    }

    @Test
    void aPartIsReplacedAndCompletionIsRepeatableWithOrWithoutQuotes() {
        String upload = start("X-Amz-Meta-MyKey", "MyValue");
        String old = s3.put(upload + "&partNumber=1", "old").header("etag");
        String etag = s3.put(upload + "&partNumber=1", "new").header("etag");
        assertThat(complete(upload, old).outcome()).isEqualTo("400 InvalidPart");

        Response first = complete(upload, etag.replace("\"", ""));
        assertThat(first.outcome()).isEqualTo("200");
        assertThat(complete(upload, etag).all("ETag")).isEqualTo(first.all("ETag"));
        assertThat(complete(upload, old).outcome()).isEqualTo("404 NoSuchUpload");
        assertThat(s3.get(key).body()).isEqualTo("new");
        assertThat(s3.send("HEAD", key, "").headers()).containsEntry("x-amz-meta-mykey", "MyValue");
    }

    @Test
    void aPartCanBeReadByItsNumber() {
        String upload = start();
        s3.put(upload + "&partNumber=3", "left out");
        complete(
                upload,
                s3.put(upload + "&partNumber=1", Data.text(noise(5 * MIB))).header("etag"),
                s3.put(upload + "&partNumber=2", "end").header("etag"));
        for (String method : List.of("GET", "HEAD")) {
            Response part = s3.send(method, key + "?partNumber=2", "");
            assertThat(part.status()).isEqualTo(206);
            assertThat(Stream.of("content-length", "content-range", "x-amz-mp-parts-count")
                            .map(part::header))
                    .containsExactly("3", "bytes 5242880-5242882/5242883", "2");
            assertThat(part.body()).isEqualTo(method.equals("GET") ? "end" : "");
        }
        assertThat(s3.get(key + "?partNumber=3").outcome()).isEqualTo("416 InvalidPartNumber");
    }

    @Test
    void aCopyOntoItselfMustReplaceItsMetadata() {
        s3.put(key, "bytes", "x-amz-meta-a", "1");
        assertThat(s3.put(key, "", "x-amz-copy-source", key).outcome()).isEqualTo("400 InvalidRequest");
        assertThat(s3.put(key, "", "x-amz-copy-source", key, "x-amz-metadata-directive", "REPLACE", "x-amz-meta-b", "2")
                        .outcome())
                .isEqualTo("200");

        Response read = s3.get(key);
        assertThat(read.body()).isEqualTo("bytes");
        assertThat(read.headers()).containsEntry("x-amz-meta-b", "2").doesNotContainKey("x-amz-meta-a");
    }

    @Test
    void ofOverlappingConditionalWritesExactlyOneWins() throws IOException {
        try (RawS3.Connection a = s3.connect();
                RawS3.Connection b = s3.connect();
                RawS3.Connection c = s3.connect()) {
            List<RawS3.Connection> writers = List.of(a, b, c);
            for (RawS3.Connection writer : writers) {
                writer.write(s3.head("PUT", key, 1, "if-none-match", "*", "expect", "100-continue"));
                assertThat(writer.read(true).status()).isEqualTo(100); // Each is past the early check.
            }
            for (RawS3.Connection writer : writers) {
                writer.write(Integer.toString(writers.indexOf(writer)));
            }
            List<String> outcomes = List.of(
                    a.read(false).outcome(),
                    b.read(false).outcome(),
                    c.read(false).outcome());
            assertThat(outcomes).containsExactlyInAnyOrder("200", "412 PreconditionFailed", "412 PreconditionFailed");
            assertThat(s3.get(key).body()).isEqualTo(Integer.toString(outcomes.indexOf("200")));
        }
    }

    @Test
    void ifMatchNeedsTheKeyAndTheEtag() {
        assertThat(s3.put(key, "x", "if-match", "\"abc\"").outcome()).isEqualTo("404 NoSuchKey");
        assertThat(s3.get(key).outcome()).isEqualTo("404 NoSuchKey");

        String etag = s3.put(key, "x").header("etag");
        assertThat(s3.get(key, "if-none-match", etag).outcome()).isEqualTo("304");
        assertThat(s3.put(key, "y", "if-match", etag).outcome()).isEqualTo("200");
        assertThat(s3.put(key, "z", "if-match", etag).outcome()).isEqualTo("412 PreconditionFailed");
        assertThat(s3.send("DELETE", key, "", "if-match", etag).outcome()).isEqualTo("412 PreconditionFailed");
        assertThat(s3.get(key, "if-match", etag).outcome()).isEqualTo("412 PreconditionFailed");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "''|bytes=0-|416 InvalidRange|",
                "abc|bytes=3-|416 InvalidRange|",
                "abc|bytes=-0|416 InvalidRange|",
                "abc|bytes=99999999999999999999-|416 InvalidRange|",
                "abc|bytes=1-99999999999999999999|206|bc",
                "abc|bytes=-9|206|abc",
                "abc|bytes=2-1|200|abc",
                "abc|bytes=0-0,2-2|200|abc"
            })
    void rangesFollowHttp(String object, String range, String outcome, String body) {
        s3.put(key, object);
        Response response = s3.get(key, "range", range);
        assertThat(response.outcome()).isEqualTo(outcome);
        assertThat(body == null ? response.header("content-range") : response.body())
                .isEqualTo(body == null ? "bytes */" + object.length() : body);
    }

    @Test
    void theHostIsSignedAsSentAndMayNameTheBucket() {
        assertThat(s3.put(key, "x", "host", "localhost:80").outcome()).isEqualTo("200");
        assertThat(s3.get(key, "host", "localhost:442").body()).isEqualTo("x");
        assertThat(s3.get("/k", "host", name + ".localhost:9000").body()).isEqualTo("x");
        assertThat(s3.get("/", "host", name + ".localhost").all("Key")).containsExactly("k");
    }

    @Test
    void aBatchDeleteReportsMissingKeysAsDeleted() {
        s3.put(key, "x");
        s3.put(bucket + "/%20pad%01%20", "x");
        Response response = s3.send(
                "POST",
                bucket + "?delete",
                "<Delete><Object><Key>k</Key></Object><Object><Key>missing</Key></Object><Object><Key> pad&#x1; </Key></Object></Delete>");
        assertThat(response.all("Key")).containsExactly("k", "missing", " pad&#x1; ");
        assertThat(response.body()).doesNotContain("<Error>");
        assertThat(s3.get(bucket).all("Key")).isEmpty();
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
                        Data.sha256(new byte[0]),
                        Data.sha256(chunk.getBytes(UTF_8))));
        String first = sign.apply(find.apply("Signature=(\\w+)"), signed);
        try (RawS3.Connection connection = s3.connect()) {
            connection.write(head + frame.apply(List.of(first, sign.apply(first, ""))));
            return connection.read(false);
        }
    }

    private String start(String... headers) {
        return key + "?uploadId="
                + s3.send("POST", key + "?uploads", "", headers).all("UploadId").getFirst();
    }

    private Response complete(String upload, String... etags) {
        return s3.send(
                "POST",
                upload,
                IntStream.range(0, etags.length)
                        .mapToObj(i ->
                                "<Part><PartNumber>" + (i + 1) + "</PartNumber><ETag>" + etags[i] + "</ETag></Part>")
                        .collect(Collectors.joining("", "<CompleteMultipartUpload>", "</CompleteMultipartUpload>")));
    }
}
