package io.shelby4j.e2e.compatibility;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.RawS3;
import java.util.Base64;
import java.util.List;
import org.springframework.util.DigestUtils;

/** The S3 requests that both the storing and the checking of a network need. */
final class S3Calls {
    private static final byte[] CUSTOMER_KEY = "a test key of thirty-two bytes..".getBytes(US_ASCII);

    private S3Calls() {}

    /** The SSE-C headers with which the stored objects were written. */
    static String[] customerKey() {
        Base64.Encoder base64 = Base64.getEncoder();
        return new String[] {
            "x-amz-server-side-encryption-customer-algorithm", "AES256",
            "x-amz-server-side-encryption-customer-key", base64.encodeToString(CUSTOMER_KEY),
            "x-amz-server-side-encryption-customer-key-md5", base64.encodeToString(DigestUtils.md5Digest(CUSTOMER_KEY))
        };
    }

    static RawS3.Response ok(RawS3.Response response) {
        assertThat(response.outcome()).isIn("200", "204");
        return response;
    }

    /** Returns the upload's id. */
    static String startUpload(RawS3 s3, String path, String... headers) {
        return ok(s3.send("POST", path + "?uploads", "", headers))
                .all("UploadId")
                .getFirst();
    }

    static void putPart(RawS3 s3, String path, String upload, int number, String body, String... headers) {
        ok(s3.put(path + "?partNumber=" + number + "&uploadId=" + upload, body, headers));
    }

    /** Completes an upload with all the parts that the gateway lists for it. */
    static void completeUpload(RawS3 s3, String path, String upload, String... headers) {
        RawS3.Response parts = ok(s3.get(path + "?uploadId=" + upload, headers));
        List<String> numbers = parts.all("PartNumber");
        StringBuilder xml = new StringBuilder("<CompleteMultipartUpload>");
        for (int i = 0; i < numbers.size(); i++) {
            xml.append("<Part><PartNumber>%s</PartNumber><ETag>%s</ETag></Part>"
                    .formatted(numbers.get(i), parts.all("ETag").get(i)));
        }
        ok(s3.send("POST", path + "?uploadId=" + upload, xml + "</CompleteMultipartUpload>", headers));
    }
}
