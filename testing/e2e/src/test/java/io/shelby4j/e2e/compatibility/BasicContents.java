package io.shelby4j.e2e.compatibility;

import static io.shelby4j.e2e.compatibility.S3Calls.completeUpload;
import static io.shelby4j.e2e.compatibility.S3Calls.customerKey;
import static io.shelby4j.e2e.compatibility.S3Calls.ok;
import static io.shelby4j.e2e.compatibility.S3Calls.putPart;
import static io.shelby4j.e2e.compatibility.S3Calls.startUpload;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.protocol.Encoding;
import io.shelby4j.sdk.Blob;
import io.shelby4j.sdk.PutOptions;
import io.shelby4j.sdk.Shelby;
import io.shelby4j.testkit.RawS3;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.stream.Stream;

/**
 * What every stored network holds: the bucket {@code kept} with its small objects, and a native blob in the standard
 * encoding. The values here are in the stored files, so they cannot change.
 */
final class BasicContents {
    /** Several segments of encryption, in several chunks. */
    private static final String PACKED = "Every byte comes back. ".repeat(1500);

    private static final String POLICY =
            "{\"Statement\":{\"Effect\":\"Deny\",\"Principal\":\"*\",\"Action\":\"s3:PutObject\",\"Resource\":\"arn:aws:s3:::kept/never\"}}";

    private BasicContents() {}

    /** Stores all but the object that stays in the database. The caller then has the gateway pack these. */
    static void store(StoredFolder network) throws IOException {
        RawS3 s3 = network.s3();
        ok(s3.put("/kept", ""));
        ok(s3.put("/kept?versioning", "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>"));
        ok(s3.put("/kept?policy", POLICY));
        ok(s3.put(
                "/kept/packed",
                PACKED,
                "content-type",
                "text/plain",
                "x-amz-meta-mood",
                "calm",
                "x-amz-tagging",
                "colour=blue",
                "x-amz-acl",
                "public-read",
                "x-amz-sdk-checksum-algorithm",
                "CRC32"));
        ok(s3.put("/kept/versioned", "first"));
        ok(s3.put("/kept/versioned", "second"));
        ok(s3.send("DELETE", "/kept/versioned", ""));
        ok(s3.put("/kept/secret", "for the key's holder", customerKey()));
        String multipart = startUpload(s3, "/kept/multipart");
        putPart(s3, "/kept/multipart", multipart, 1, "its only part");
        completeUpload(s3, "/kept/multipart", multipart);
        putPart(s3, "/kept/unfinished", startUpload(s3, "/kept/unfinished"), 1, "its only part");
        try (Shelby shelby = network.sdk()) {
            shelby.put(new ByteArrayInputStream("a public blob".getBytes(UTF_8)), "native", PutOptions.DEFAULT)
                    .readAll();
        }
    }

    static void storeUnpackedObject(StoredFolder network) {
        ok(network.s3().put("/kept/small", "still in the database"));
    }

    static void checkObjects(StoredFolder network) {
        RawS3 s3 = network.s3();
        assertThat(s3.get("/kept").all("Key")).containsExactly("multipart", "packed", "secret", "small");
        assertThat(s3.get("/kept/small").body()).isEqualTo("still in the database");
        assertThat(network.admin("/buckets/kept/object?key=small").get("blobs")).isEmpty();

        RawS3.Response packed = s3.get("/kept/packed", "x-amz-checksum-mode", "ENABLED");
        assertThat(packed.body()).isEqualTo(PACKED);
        assertThat(Stream.of("content-type", "x-amz-meta-mood").map(packed::header))
                .containsExactly("text/plain", "calm");
        assertThat(packed.header("x-amz-checksum-crc32")).isNotNull();
        assertThat(s3.get("/kept/packed?tagging").all("Value")).containsExactly("blue");
        assertThat(s3.get("/kept/packed?acl").all("URI"))
                .containsExactly("http://acs.amazonaws.com/groups/global/AllUsers");
        assertThat(network.admin("/buckets/kept/object?key=packed").get("blobs"))
                .as("the pack, which other objects share")
                .hasSize(1)
                .isEqualTo(network.admin("/buckets/kept/object?key=secret").get("blobs"));

        assertThat(s3.get("/kept/multipart?partNumber=1").body()).isEqualTo("its only part");
        assertThat(s3.get("/kept/multipart").header("etag")).endsWith("-1\"");
        assertThat(s3.get("/kept/secret", customerKey()).body()).isEqualTo("for the key's holder");
        assertThat(s3.get("/kept/secret").status()).isEqualTo(400);
        assertThat(s3.get("/kept?versions&prefix=versioned").all("VersionId"))
                .map(id -> s3.get("/kept/versioned?versionId=" + id))
                .map(version -> version.status() == 405 ? "a delete marker" : version.body())
                .containsExactly("a delete marker", "second", "first");
        assertThat(s3.put("/kept/never", "").outcome()).isEqualTo("403 AccessDenied");
    }

    static void checkNativeBlob(StoredFolder network) {
        try (Shelby shelby = network.sdk()) {
            assertThat(shelby.wallet().channel()).isPresent();
            Blob blob = shelby.blob("native");
            assertThat(blob.record().layout().encoding()).isEqualTo(Encoding.STANDARD);
            assertThat(blob.readAll()).asString(UTF_8).isEqualTo("a public blob");
        }
    }

    static void checkRecovery(StoredFolder network) {
        // The log does not have this change, so only a true replay brings the policy back.
        ok(network.s3().send("DELETE", "/kept?policy", ""));
        network.recoverFromLog();
        checkObjects(network);
    }

    /** Completes the unfinished upload and writes a new object, so it must come after {@link #checkObjects}. */
    static void checkWrites(StoredFolder network) {
        RawS3 s3 = network.s3();
        completeUpload(
                s3, "/kept/unfinished", s3.get("/kept?uploads").all("UploadId").getFirst());
        assertThat(s3.get("/kept/unfinished").body()).isEqualTo("its only part");
        ok(s3.put("/kept/new", PACKED.repeat(20)));
        assertThat(s3.get("/kept/new").body()).isEqualTo(PACKED.repeat(20));
    }
}
