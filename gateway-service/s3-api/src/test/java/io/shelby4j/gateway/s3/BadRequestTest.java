package io.shelby4j.gateway.s3;

import static io.shelby4j.gateway.s3.Requests.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.testkit.RawS3;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A bad request gets the error that AWS gives, and changes nothing. */
class BadRequestTest {

    private final TestS3Server server = TestS3Server.shared();
    private final RawS3 s3 = server.owner();
    private final String bucket = "/" + server.newBucket();
    private final String key = bucket + "/k";

    @BeforeEach
    void putAnObject() {
        s3.put(key, "before");
    }

    @AfterEach
    void nothingChanged() {
        assertThat(s3.get(key).body()).isEqualTo("before");
        assertThat(s3.get(bucket).all("Key")).containsExactly("k");
    }

    @Test
    void aWrongSignatureKeyOrTimeIsRefused() {
        Credentials real = TestS3Server.OWNER_KEY;
        assertThat(server.client(new Credentials(real.accessKeyId(), "not-the-secret"))
                        .put(key, "x")
                        .outcome())
                .isEqualTo("403 SignatureDoesNotMatch");
        assertThat(server.client(new Credentials("NOBODY", real.secretAccessKey()))
                        .put(key, "x")
                        .outcome())
                .isEqualTo("403 InvalidAccessKeyId");
        assertThat(s3.put(key, "x", "x-amz-date", "20200101T000000Z").outcome()).isEqualTo("403 RequestTimeTooSkewed");
    }

    @ParameterizedTest
    @ValueSource(ints = {5, MIB})
    void aBodyMustMatchEveryDigestSentWithIt(int length) {
        String body = "x".repeat(length);
        assertThat(s3.put(key, body, "x-amz-content-sha256", "0".repeat(64)).outcome())
                .isEqualTo("400 XAmzContentSHA256Mismatch");
        assertThat(s3.put(key, body, "content-md5", "1B2M2Y8AsgTpgAmY7PhCfg==").outcome())
                .isEqualTo("400 BadDigest");
        assertThat(s3.put(key, body, "x-amz-checksum-crc32", "AAAAAA==").outcome())
                .isEqualTo("400 BadDigest");
    }

    @ParameterizedTest
    @CsvSource({
        "content-md5, short, 400 InvalidDigest",
        "x-amz-checksum-sha1, AAAA, 400 InvalidRequest",
        "x-amz-storage-class, GLACIER, 400 InvalidStorageClass",
        "x-amz-acl, friends, 400 InvalidArgument",
        "x-amz-tagging, a=1&a=2, 400 InvalidTag",
        "x-amz-object-lock-legal-hold, ON, 400 InvalidRequest",
        "x-amz-copy-source, no-key, 400 InvalidArgument",
        "x-amz-content-sha256, STREAMING-UNSIGNED-PAYLOAD-TRAILER, 400 IncompleteBody",
        "x-amz-server-side-encryption, aws:kms, 501 NotImplemented",
        "x-amz-write-offset-bytes, 6, 501 NotImplemented"
    })
    void aBadHeaderGetsItsOwnError(String header, String value, String outcome) {
        assertThat(s3.put(key, "x", header, value).outcome()).isEqualTo(outcome);
    }

    @ParameterizedTest
    @CsvSource({
        "GET, ?website, 501 NotImplemented",
        "PUT, ?replication, 501 NotImplemented",
        "DELETE, ?website, 501 NotImplemented",
        "DELETE, ?anOperationOfNextYear, 501 NotImplemented",
        "GET, /k?torrent, 501 NotImplemented",
        "PUT, /k?renameObject, 501 NotImplemented",
        "POST, /k?restore, 501 NotImplemented",
        "DELETE, /k?retention, 405 MethodNotAllowed",
        "DELETE, ?versioning, 405 MethodNotAllowed",
        "PUT, /k?partNumber=1, 400 InvalidArgument",
        "PUT, /k?versionId=null, 400 InvalidArgument",
        "PUT, /k?partNumber=10001&uploadId=x, 400 InvalidArgument",
        "PUT, /k?partNumber=1&uploadId=x, 404 NoSuchUpload",
        "DELETE, /k?uploadId, 404 NoSuchUpload",
        "DELETE, /k?versionId, 400 InvalidArgument",
        "GET, ?max-keys=-1, 400 InvalidArgument",
        "GET, ?list-type=2&continuation-token=%21, 400 InvalidArgument",
        "GET, /%FF, 400 InvalidURI",
        "GET, /k?response-content-type=a%0D%0Ab, 400 InvalidArgument",
        "GET, /k?cache-buster=1, 200"
    })
    void anOperationIsNeverMistakenForAnother(String method, String target, String outcome) {
        assertThat(s3.send(method, bucket + target, "").outcome()).isEqualTo(outcome);
    }

    @Test
    void anOversizedRequestIsRefusedBeforeItIsRead() throws IOException {
        assertThat(s3.put(key, "x", "x-amz-meta-big", "m".repeat(3000)).outcome())
                .isEqualTo("400 MetadataTooLarge");
        assertThat(s3.put(key, "x", "x-padding", "m".repeat(9000)).outcome())
                .isEqualTo("400 RequestHeaderSectionTooLarge");
        for (Map.Entry<String, String> refusal : Map.of(
                        key,
                        "400 EntityTooLarge",
                        bucket + "?policy",
                        "400 MalformedPolicy",
                        bucket + "?cors",
                        "400 MaxMessageLengthExceeded")
                .entrySet()) {
            try (RawS3.Connection connection = s3.connect()) {
                connection.write(s3.head("PUT", refusal.getKey(), 6L << 30));
                assertThat(connection.read(false).outcome()).isEqualTo(refusal.getValue());
            }
        }
    }

    @Test
    void xmlHasNoDtdsNoDepthAndNoUnknownElements() {
        String tag = "<Tagging><TagSet><Tag><Key>k</Key><Value>%s</Value></Tag></TagSet></Tagging>";
        for (String document : List.of(
                "",
                "<Tagging>",
                "<!DOCTYPE t [<!ENTITY e 'x'>]>" + tag.formatted("&e;"),
                tag.formatted("<a>".repeat(5000) + "</a>".repeat(5000)),
                "<Tagging><Tagset/></Tagging>",
                "<Other/>")) {
            assertThat(s3.put(key + "?tagging", document).outcome()).isEqualTo("400 MalformedXML");
        }
        assertThat(s3.put(key + "?tagging", tag.formatted("&lt;/Value&gt;'; DROP TABLE objects; --"))
                        .outcome())
                .isEqualTo("200");
        assertThat(s3.get(key + "?tagging").all("Value")).containsExactly("&lt;/Value&gt;'; DROP TABLE objects; --");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "<Filter>logs/</Filter>",
                "<Filter><prefix>logs/</prefix></Filter>",
                "<Filter><And>logs/</And></Filter>"
            })
    void aMistypedLifecycleFilterDoesNotMatchEveryObject(String filter) {
        String rule = "<Rule><Status>Enabled</Status>" + filter + "<Expiration><Days>1</Days></Expiration></Rule>";
        assertThat(s3.put(bucket + "?lifecycle", "<LifecycleConfiguration>" + rule + "</LifecycleConfiguration>")
                        .outcome())
                .isEqualTo("400 MalformedXML");
    }

    @Test
    void bucketsNeedAValidNameAndMustBeEmptyToBeDeleted() {
        Stream.of("/ab", "/Upper", "/a..b", "/10.0.0.1", "/a%00b")
                .forEach(name -> assertThat(s3.put(name, "").outcome()).isEqualTo("400 InvalidBucketName"));
        assertThat(s3.send("DELETE", bucket, "").outcome()).isEqualTo("409 BucketNotEmpty");
    }
}
