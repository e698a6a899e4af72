package io.shelby4j.gateway.s3;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.RawS3.Response;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Conditions, ranges, copies and batch deletions, in the cases that S3 servers often get wrong. */
class ObjectOperationsTest {
    private final TestS3Server server = TestS3Server.shared();
    private final RawS3 s3 = server.owner();
    private final String bucket = "/" + server.newBucket();
    private final String key = bucket + "/k";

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
                assertThat(writer.read(true).status())
                        .isEqualTo(100); // Each writer has passed the check that comes before the body.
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
}
