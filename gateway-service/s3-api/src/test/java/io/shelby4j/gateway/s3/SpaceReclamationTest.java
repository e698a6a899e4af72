package io.shelby4j.gateway.s3;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static io.shelby4j.gateway.s3.Requests.ENABLE_VERSIONING;
import static io.shelby4j.gateway.s3.Requests.MIB;
import static io.shelby4j.gateway.s3.Requests.assertSameBytes;
import static io.shelby4j.gateway.s3.Requests.text;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.gateway.objectstore.lifecycle.Expirer;
import io.shelby4j.testkit.RawS3;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Copies and lifecycle rules keep the bytes that are needed, and no others. Each test ends with an empty store. */
class SpaceReclamationTest {
    private static final String LARGE = text(noise(MIB));

    private TestS3Server server;
    private RawS3 s3;
    private String bucket;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        server = new TestS3Server(folder);
        s3 = server.owner();
        bucket = "/" + server.newBucket();
    }

    @AfterEach
    void deletingEverythingFreesAllTheSpace() {
        try (TestS3Server _ = server) {
            s3.deleteVersions(bucket);
            assertThat(s3.send("DELETE", bucket, "").outcome()).isEqualTo("204");
            server.blobs.pool.closeAll();
            server.blobs.collect();
            assertThat(server.blobs.blobs.files()).isEmpty();
            Stream.of("blobs", "dead_blobs", "extents", "parts", "releases")
                    .forEach(table ->
                            assertThat(server.blobs.count(table)).as(table).isZero());
        }
    }

    @Test
    void aCopyStoresNothingAndOutlivesItsSource() {
        s3.put(bucket + "/source", LARGE);
        server.blobs.pool.closeAll();
        long before = server.blobs.blobs.bytes();
        s3.put(bucket + "/copy", "", "x-amz-copy-source", bucket + "/source");
        String upload = bucket + "/part?uploadId="
                + s3.send("POST", bucket + "/part?uploads", "").all("UploadId").getFirst();
        String etag = s3.put(
                        upload + "&partNumber=1",
                        "",
                        "x-amz-copy-source",
                        bucket + "/source",
                        "x-amz-copy-source-range",
                        "bytes=20000-900000")
                .all("ETag")
                .getFirst();
        s3.send("DELETE", bucket + "/source", "");
        server.blobs.collect();
        assertBody("copy", LARGE);

        s3.send("DELETE", bucket + "/copy", "");
        server.blobs.collect();
        s3.send(
                "POST",
                upload,
                "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>" + etag
                        + "</ETag></Part></CompleteMultipartUpload>");
        assertBody("part", LARGE.substring(20_000, 900_001));
        assertThat(server.blobs.blobs.bytes()).isEqualTo(before);
    }

    @Test
    void lifecycleExpiresObjectsOldVersionsMarkersAndAbandonedUploads() {
        s3.put(bucket + "?versioning", ENABLE_VERSIONING);
        assertThat(s3.put(bucket + "?lifecycle", """
                        <LifecycleConfiguration><Rule><ID>logs</ID><Status>Enabled</Status><Filter><Prefix>logs/</Prefix></Filter>
                          <Expiration><Days>10</Days></Expiration>
                          <NoncurrentVersionExpiration><NoncurrentDays>3</NoncurrentDays></NoncurrentVersionExpiration>
                          <AbortIncompleteMultipartUpload><DaysAfterInitiation>3</DaysAfterInitiation></AbortIncompleteMultipartUpload>
                        </Rule><Rule><Status>Disabled</Status><Filter/><Expiration><Days>1</Days></Expiration></Rule></LifecycleConfiguration>
                        """).outcome()).isEqualTo("200");
        s3.put(bucket + "/keep", "x");
        s3.put(bucket + "/logs/a", "old");
        assertThat(s3.put(bucket + "/logs/a", "new").header("x-amz-expiration")).endsWith("rule-id=\"logs\"");
        s3.send("POST", bucket + "/logs/b?uploads", "");

        assertThat(keysAfterDays(2)).containsExactly("keep", "logs/a", "logs/a", "logs/b");
        assertThat(keysAfterDays(3)).containsExactly("keep", "logs/a");
        assertThat(keysAfterDays(7)).containsExactly("keep", "logs/a", "logs/a");
        assertThat(s3.get(bucket + "/logs/a").outcome()).isEqualTo("404 NoSuchKey");
        assertThat(keysAfterDays(5)).containsExactly("keep", "logs/a");
        assertThat(keysAfterDays(7)).containsExactly("keep");
    }

    /** Advances the clock, applies the lifecycle rules, and returns the key of each version, marker and upload. */
    private List<String> keysAfterDays(int days) {
        server.blobs.clock.advance(Duration.ofDays(days));
        new Expirer(server.blobs.database, () -> {}, server.blobs.clock, server.blobs.clock::instant).expireAll();
        return Stream.of("?versions", "?uploads")
                .flatMap(listing -> s3.get(bucket + listing).all("Key").stream())
                .toList();
    }

    private void assertBody(String key, String expected) {
        assertSameBytes(s3.get(bucket + "/" + key).body().getBytes(ISO_8859_1), expected.getBytes(ISO_8859_1));
    }
}
