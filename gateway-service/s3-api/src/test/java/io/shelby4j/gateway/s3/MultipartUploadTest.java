package io.shelby4j.gateway.s3;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static io.shelby4j.gateway.s3.Requests.MIB;
import static io.shelby4j.gateway.s3.Requests.assertSameBytes;
import static io.shelby4j.gateway.s3.Requests.text;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.RawS3.Response;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ChecksumAlgorithm;
import software.amazon.awssdk.services.s3.model.ChecksumMode;
import software.amazon.awssdk.services.s3.model.ChecksumType;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.ObjectAttributes;

/** Parts are uploaded, copied, joined and read back. */
class MultipartUploadTest {
    private final TestS3Server server = TestS3Server.shared();
    private final RawS3 s3 = server.owner();
    private final String name = server.newBucket();
    private final String bucket = "/" + name;
    private final String key = bucket + "/k";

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
                s3.put(upload + "&partNumber=1", text(noise(5 * MIB))).header("etag"),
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

    @ParameterizedTest
    @EnumSource(names = {"CRC32", "CRC32_C", "CRC64_NVME"})
    void theCrcsOfThePartsCombineIntoTheCrcOfTheObject(ChecksumAlgorithm algorithm) {
        S3Client sdk = server.sdk;
        byte[] bytes = noise(5 * MIB + 13);
        sdk.putObject(
                request -> request.bucket(name).key("whole").checksumAlgorithm(algorithm),
                RequestBody.fromBytes(bytes));
        String upload = sdk.createMultipartUpload(request -> request.bucket(name)
                        .key("k")
                        .checksumAlgorithm(algorithm)
                        .checksumType(ChecksumType.FULL_OBJECT))
                .uploadId();
        List<CompletedPart> parts = IntStream.of(1, 2)
                .mapToObj(number -> CompletedPart.builder()
                        .partNumber(number)
                        .eTag(sdk.uploadPartCopy(request -> request.destinationBucket(name)
                                        .destinationKey("k")
                                        .uploadId(upload)
                                        .partNumber(number)
                                        .sourceBucket(name)
                                        .sourceKey("whole")
                                        .copySourceRange(number == 1 ? "bytes=0-5242879" : "bytes=5242880-5242892"))
                                .copyPartResult()
                                .eTag())
                        .build())
                .toList();
        sdk.completeMultipartUpload(request ->
                request.bucket(name).key("k").uploadId(upload).multipartUpload(listed -> listed.parts(parts)));

        Function<String, Object> checksumOf = each -> sdk.getObjectAttributes(
                        request -> request.bucket(name).key(each).objectAttributes(ObjectAttributes.CHECKSUM))
                .checksum();
        assertThat(checksumOf.apply("k")).isNotNull().isEqualTo(checksumOf.apply("whole"));
        assertSameBytes(
                sdk.getObjectAsBytes(request -> request.bucket(name).key("k").checksumMode(ChecksumMode.ENABLED))
                        .asByteArray(),
                bytes);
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
