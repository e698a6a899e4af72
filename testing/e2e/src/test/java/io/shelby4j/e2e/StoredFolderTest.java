package io.shelby4j.e2e;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.blobstore.recovery.Restorer;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.host.Database;
import io.shelby4j.host.Sql;
import io.shelby4j.sdk.PutOptions;
import io.shelby4j.sdk.Shelby;
import io.shelby4j.testkit.TestDatabase;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a release stored opens in this one. With {@code -Dstore=NAME}, first adds what this one stores. */
class StoredFolderTest {
    private static final Path STORED = Path.of("src/test/stored");
    private static final Path MIGRATIONS = STORED.resolve("migrations.sha256");
    private static final Path REPOSITORY = Path.of("../..");

    /** Several segments of encryption, in several chunks. */
    private static final String PACKED = "Every byte comes back. ".repeat(1500);

    private static final byte[] CUSTOMER_KEY = "a test key of thirty-two bytes..".getBytes(US_ASCII);
    private static final String[] SSE_C = {
        "x-amz-server-side-encryption-customer-algorithm", "AES256",
        "x-amz-server-side-encryption-customer-key", Base64.getEncoder().encodeToString(CUSTOMER_KEY),
        "x-amz-server-side-encryption-customer-key-md5",
                Base64.getEncoder().encodeToString(Crypto.digest("MD5").digest(CUSTOMER_KEY))
    };
    private static final String POLICY =
            "{\"Statement\":{\"Effect\":\"Deny\",\"Principal\":\"*\",\"Action\":\"s3:PutObject\",\"Resource\":\"arn:aws:s3:::kept/never\"}}";

    @BeforeAll
    static void storeIfAsked(@TempDir Path folder) throws Exception {
        String name = System.getProperty("store");
        if (name != null) {
            try (StoredFolder network = StoredFolder.create(folder)) {
                fill(network);
                network.saveAs(Files.createDirectories(STORED).resolve(name + ".zip"));
            }
            Files.write(MIGRATIONS, migrations());
        }
    }

    static List<Path> folders() throws IOException {
        try (Stream<Path> files = Files.list(STORED)) {
            return files.filter(file -> file.toString().endsWith(".zip"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("folders")
    void allOfItIsReadBackFromItsDatabaseAndFromItsLogAndItTakesMore(Path zip, @TempDir Path folder) throws Exception {
        try (StoredFolder network = StoredFolder.open(zip, folder)) {
            RawS3 s3 = network.s3();
            readObjects(s3);
            try (Shelby shelby = Shelby.fromEnvironment(network.environment()).connect()) {
                assertThat(shelby.wallet().channel()).isPresent();
                assertThat(shelby.blob("native").readAll()).asString(UTF_8).isEqualTo("a public blob");
            }

            Database database = network.gateway().bean(Database.class);
            ok(s3.send("DELETE", "/kept?policy", "")); // Not in the log, so only a true replay brings it back.
            database.sql().update("DELETE FROM log_blobs");
            new Restorer(database, network.gateway().bean(LogStore.class)).recover(true, Duration.ofMinutes(1));
            readObjects(s3);

            complete(
                    s3,
                    "/kept/unfinished",
                    s3.get("/kept?uploads").all("UploadId").getFirst());
            assertThat(s3.get("/kept/unfinished").body()).isEqualTo("its only part");
            ok(s3.put("/kept/new", PACKED.repeat(20)));
            assertThat(s3.get("/kept/new").body()).isEqualTo(PACKED.repeat(20));
        }
    }

    @Test
    void noReleasedMigrationHasChanged() throws IOException {
        assertThat(migrations())
                .as("add a migration in place of editing one; see docs/compatibility.md")
                .containsAll(Files.readAllLines(MIGRATIONS));
    }

    @Test
    void aLaterSchemaOrFolderIsRefusedAsSuch(@TempDir Path folder) throws IOException {
        try (Database database = new Database(TestDatabase.create())) {
            database.migrate("channels");
            database.sql()
                    .update(
                            "INSERT INTO channels.flyway_schema_history VALUES (99, '99', 'later', 'SQL', 'V99__later.sql', 0, 'me', now(), 0, true)");
            assertThatThrownBy(() -> database.migrate("channels"))
                    .hasMessageContaining("version 99, from a later release");
        }
        Files.writeString(folder.resolve("format"), "shelby4j network 2\n");
        assertThatThrownBy(() -> StoredFolder.create(folder)).hasMessageContaining("later release");
    }

    private static void fill(StoredFolder network) throws IOException {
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
        ok(s3.put("/kept/secret", "for the key's holder", SSE_C));
        complete(s3, "/kept/multipart", startWithOnePart(s3, "/kept/multipart"));
        startWithOnePart(s3, "/kept/unfinished");
        network.gateway().workers().runOnce("pack");
        ok(s3.put("/kept/small", "still in the database"));

        try (Shelby shelby = Shelby.fromEnvironment(network.environment()).connect()) {
            shelby.put(new ByteArrayInputStream("a public blob".getBytes(UTF_8)), "native", PutOptions.DEFAULT)
                    .readAll();
        }
        readObjects(s3);
        Sql sql = network.gateway().bean(Database.class).sql();
        assertThat(sql.any("SELECT FROM blobs WHERE is_pack")).isTrue();
        do {
            network.gateway().workers().runOnce("log");
        } while (sql.any("SELECT FROM log_state WHERE copy IS NOT NULL"));
    }

    private static void readObjects(RawS3 s3) {
        assertThat(s3.get("/kept").all("Key")).containsExactly("multipart", "packed", "secret", "small");
        assertThat(s3.get("/kept/small").body()).isEqualTo("still in the database");

        RawS3.Response packed = s3.get("/kept/packed", "x-amz-checksum-mode", "ENABLED");
        assertThat(packed.body()).isEqualTo(PACKED);
        assertThat(Stream.of("content-type", "x-amz-meta-mood").map(packed::header))
                .containsExactly("text/plain", "calm");
        assertThat(packed.header("x-amz-checksum-crc32")).isNotNull();
        assertThat(s3.get("/kept/packed?tagging").all("Value")).containsExactly("blue");
        assertThat(s3.get("/kept/packed?acl").all("URI")).containsExactly(Acl.EVERYONE);

        assertThat(s3.get("/kept/multipart?partNumber=1").body()).isEqualTo("its only part");
        assertThat(s3.get("/kept/multipart").header("etag")).endsWith("-1\"");
        assertThat(s3.get("/kept/secret", SSE_C).body()).isEqualTo("for the key's holder");
        assertThat(s3.get("/kept/secret").status()).isEqualTo(400);
        assertThat(s3.get("/kept?versions&prefix=versioned").all("VersionId"))
                .map(id -> s3.get("/kept/versioned?versionId=" + id))
                .map(version -> version.status() == 405 ? "a delete marker" : version.body())
                .containsExactlyInAnyOrder("first", "second", "a delete marker");
        assertThat(s3.put("/kept/never", "").outcome()).isEqualTo("403 AccessDenied");
    }

    private static String startWithOnePart(RawS3 s3, String key) {
        String id = s3.send("POST", key + "?uploads", "").all("UploadId").getFirst();
        ok(s3.put(key + "?partNumber=1&uploadId=" + id, "its only part"));
        return id;
    }

    private static void complete(RawS3 s3, String key, String id) {
        String etag = s3.get(key + "?uploadId=" + id).all("ETag").getFirst();
        ok(s3.send(
                "POST",
                key + "?uploadId=" + id,
                "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>" + etag
                        + "</ETag></Part></CompleteMultipartUpload>"));
    }

    private static void ok(RawS3.Response response) {
        assertThat(response.status()).as(response.body()).isIn(200, 204);
    }

    /** As {@code sha256sum} prints them. */
    private static List<String> migrations() throws IOException {
        List<String> lines = new ArrayList<>();
        try (Stream<Path> files = Files.find(
                REPOSITORY, 8, (file, _) -> file.toString().matches(".*/src/main/resources/db/.*\\.sql"))) {
            for (Path file : files.sorted().toList()) {
                lines.add(Data.sha256(Files.readAllBytes(file)) + "  " + REPOSITORY.relativize(file));
            }
        }
        return lines;
    }
}
