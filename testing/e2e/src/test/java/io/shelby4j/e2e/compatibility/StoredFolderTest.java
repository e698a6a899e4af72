package io.shelby4j.e2e.compatibility;

import static io.shelby4j.e2e.compatibility.S3Calls.completeUpload;
import static io.shelby4j.e2e.compatibility.S3Calls.customerKey;
import static io.shelby4j.e2e.compatibility.S3Calls.ok;
import static io.shelby4j.e2e.compatibility.S3Calls.putPart;
import static io.shelby4j.e2e.compatibility.StoredFolder.AUDITOR;
import static io.shelby4j.e2e.compatibility.StoredFolder.CHANNELS;
import static io.shelby4j.e2e.compatibility.StoredFolder.GATEWAY;
import static io.shelby4j.e2e.compatibility.StoredFolder.STORAGE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.chain.KeyFile;
import io.shelby4j.e2e.Data;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Slot;
import io.shelby4j.sdk.Blob;
import io.shelby4j.sdk.Shelby;
import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** What a release stored opens in this build, and can still be used. {@link PinRelease} stores a release's network. */
class StoredFolderTest {
    @Test
    void theSmallNetworkIsReadFromItsDatabaseAndFromItsLogAndTakesMore(@TempDir Path folder) throws Exception {
        try (StoredFolder network = StoredFolder.open(Releases.STORED.resolve("0.1.0.zip"), folder)) {
            BasicContents.checkObjects(network);
            BasicContents.checkNativeBlob(network);
            BasicContents.checkRecovery(network);
            BasicContents.checkWrites(network);
        }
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

    /**
     * Each release's {@link FullContents}. The tests share one running network, so those that depend on its stored state
     * come before those that would change that state.
     */
    @Nested
    @ParameterizedClass
    @MethodSource("io.shelby4j.e2e.compatibility.Releases#folders")
    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    @TestMethodOrder(MethodOrderer.OrderAnnotation.class)
    class FullNetwork {
        private static final String VOUCHERS = "SELECT channel || ':' || total FROM channels.incoming WHERE total > 0";
        private static final String REDEEMED = "SELECT id || ':' || redeemed FROM catalog.channel WHERE redeemed > 0";

        @Parameter
        Path release;

        private StoredFolder network;
        private RawS3 s3;

        @BeforeParameterizedClassInvocation(injectArguments = false)
        void open(@TempDir Path folder) throws Exception {
            network = StoredFolder.open(Releases.fullNetwork(release), folder);
            s3 = network.s3();
        }

        @AfterParameterizedClassInvocation(injectArguments = false)
        void close() {
            network.close();
        }

        /** Before any read, since a read would replace the stored vouchers with new ones. */
        @Test
        @Order(1)
        void theStoredVouchersAreRedeemed() {
            List<String> vouchers = network.query(VOUCHERS);
            assertThat(vouchers)
                    .as("one for each holder of a data chunk, and the customer's for the gateway")
                    .hasSize(10 + 1);
            assertThat(network.query(REDEEMED)).isEmpty();

            network.run(CHANNELS, "settle");

            assertThat(network.query(REDEEMED)).containsExactlyInAnyOrderElementsOf(vouchers);
        }

        @Test
        @Order(2)
        void newReadsArePaidThroughTheStoredChannels() {
            String paying = "SELECT id FROM catalog.channel WHERE redeemed > 0 AND NOT closed";
            List<String> channels = network.query(paying);
            List<String> redeemedBefore = network.query(REDEEMED);

            assertBody(s3.get("/full/large"), FullContents.LARGE);
            BasicContents.checkNativeBlob(network);
            network.storeVouchers();
            network.run(CHANNELS, "settle");

            assertThat(network.query(paying)).containsExactlyInAnyOrderElementsOf(channels);
            assertThat(network.query(REDEEMED)).doesNotContainAnyElementsOf(redeemedBefore);
        }

        @Test
        @Order(3)
        void smallObjectsAndVersionsAreRead() {
            BasicContents.checkObjects(network);
        }

        @Test
        @Order(4)
        void dataKeysAreEncryptedUnderBothMasterKeys() {
            // The first five bytes of an encrypted value are its version and the id of its master key.
            assertThat(network.query("SELECT DISTINCT substring(sealed_key FOR 5) FROM gateway.blobs"))
                    .hasSize(2);
        }

        @Test
        @Order(5)
        void theLargeObjectIsReadAcrossItsChunksets() {
            assertThat(largeBlob().at("/blob/chunksets").intValue()).isEqualTo(2);

            int start = FullContents.CHUNKSET_BYTES - 100_000;
            assertBody(s3.get("/full/large", "range", "bytes=" + start + "-"), FullContents.LARGE.substring(start));
        }

        @Test
        @Order(6)
        void theMultipartObjectHasACopiedPartAndAnUploadedPart() {
            assertThat(blobsOf("multipart"))
                    .as("the large object's blob, and a pack")
                    .hasSize(2)
                    .containsAll(blobsOf("large"));

            assertBody(s3.get("/full/multipart?partNumber=1"), FullContents.COPIED_PART);
            assertBody(s3.get("/full/multipart?partNumber=2"), FullContents.UPLOADED_PART);
            assertThat(s3.send("HEAD", "/full/multipart", "").header("etag")).endsWith("-2\"");
        }

        @Test
        @Order(7)
        void theSseCObjectIsReadOnlyWithItsKey() {
            assertBody(s3.get("/full/secret", customerKey()), FullContents.CUSTOMER_ENCRYPTED);
            assertThat(s3.get("/full/secret").status()).isEqualTo(400);
        }

        @Test
        @Order(8)
        void theLockedVersionCannotBeDeleted() {
            RawS3.Response locked = ok(s3.get("/full/locked"));
            assertThat(locked.header("x-amz-object-lock-mode")).isEqualTo("COMPLIANCE");
            assertThat(Instant.parse(locked.header("x-amz-object-lock-retain-until-date")))
                    .isEqualTo(FullContents.LOCKED_UNTIL);
            String version = "/full/locked?versionId=" + locked.header("x-amz-version-id");

            assertThat(s3.send("DELETE", version, "").outcome()).isEqualTo("403 AccessDenied");

            assertBody(s3.get(version), FullContents.LOCKED);
        }

        @Test
        @Order(9)
        void theCompactBlobIsReadAndItsSponsorshipPaysForAStranger() {
            try (Shelby shelby = network.sdk()) {
                Blob blob = shelby.blob("compact");
                assertThat(blob.record().layout().encoding()).isEqualTo(Encoding.COMPACT);
                assertThat(blob.readAll()).asString(ISO_8859_1).isEqualTo(FullContents.COMPACT_BLOB);
                String sponsorship = "/v1/sponsorships/" + blob.record().id();
                assertThat(nativeNumber(sponsorship, "remaining")).isEqualTo(FullContents.SPONSORED.nanos());

                assertThat(network.nativeApi("/v1/blobs/" + shelby.address() + "/compact"))
                        .asString(ISO_8859_1)
                        .isEqualTo(FullContents.COMPACT_BLOB);

                assertThat(nativeNumber(sponsorship, "remaining"))
                        .isEqualTo(FullContents.SPONSORED.nanos() - nativeNumber("/v1/prices", "chunkPrice"));
            }
        }

        @Test
        @Order(10)
        void theDatabaseIsRecoveredFromTheLog() {
            BasicContents.checkRecovery(network);
            assertEveryObjectIsRead();
        }

        @Test
        @Order(11)
        void theFinishedEpochKeepsItsScoresAndTheNextAuditsTheStoredChunks() {
            JsonNode finished = network.admin("/audits");
            assertEveryHolderPassedAndWasPaid(finished);

            JsonNode next = network.finishEpoch();

            assertThat(next.get("epoch").longValue())
                    .isEqualTo(finished.get("epoch").longValue() + 1);
            assertEveryHolderPassedAndWasPaid(next);
        }

        @Test
        @Order(12)
        void theUnfinishedUploadsAreCompleted() {
            String upload = s3.get("/full?uploads").all("UploadId").getFirst();
            String firstPart = FullContents.noise(FullContents.MIN_PART_BYTES);

            putPart(s3, "/full/unfinished", upload, 1, firstPart, customerKey());
            completeUpload(s3, "/full/unfinished", upload, customerKey());

            assertBody(s3.get("/full/unfinished", customerKey()), firstPart + FullContents.UNFINISHED_PART);
            BasicContents.checkWrites(network);
        }

        @Test
        @Order(13)
        void theMovingSlotPassesToItsSuccessor() {
            String successor = address(FullContents.SUCCESSOR);
            assertThat(
                            network.query(
                                    "SELECT '0x' || encode(successor, 'hex') FROM catalog.group_slot WHERE successor IS NOT NULL"))
                    .containsExactly(successor);
            int slot = largeBlob().findValuesAsString("provider").indexOf(address(FullContents.RETIRING_PROVIDER));
            assertThat(slot).isNotNegative();

            for (int turn = 0; network.admin("/repair").get("moving_slots").intValue() > 0; turn++) {
                assertThat(turn).as("turns of the handover").isLessThan(10);
                network.run(STORAGE, "take-stock");
                network.run(AUDITOR, "repair", "hand-over");
                network.advanceClock(Duration.ofMinutes(10));
            }

            JsonNode chunk = largeBlob().get("chunks").get(slot);
            assertThat(chunk.get("provider").asString()).isEqualTo(successor);
            assertThat(chunk.get("state").asString()).isEqualTo("held");
            assertThat(network.admin("/repair").get("degraded_blobs").intValue())
                    .isZero();
        }

        @Test
        @Order(14)
        void theRotationOfTheMasterKeyIsFinishedAndTheOldKeyRemoved() throws IOException {
            List<String> keys = Files.readAllLines(network.keyFile("master"));
            assertThat(keys).hasSize(2);
            assertThat(secretsUnderRetiredKeys()).isPositive();

            network.run(GATEWAY, "reseal");
            network.flushLog();
            assertThat(secretsUnderRetiredKeys()).isZero();
            Files.write(network.keyFile("master"), keys.subList(0, 1));
            network.restartGateway();

            assertEveryObjectIsRead();
        }

        @Test
        @Order(15)
        void theLargeObjectIsDecodedFromItsStoredParityChunks() {
            // A local network names the failure domain of storage service N "zone-N".
            String domain = largeBlob().at("/chunks/0/failure_domain").asString();
            network.node(domain.replace("zone", STORAGE)).stop();

            assertBody(s3.get("/full/large"), FullContents.LARGE);
        }

        private void assertEveryObjectIsRead() {
            assertBody(s3.get("/full/large"), FullContents.LARGE);
            assertBody(s3.get("/full/multipart"), FullContents.COPIED_PART + FullContents.UPLOADED_PART);
            assertBody(s3.get("/full/secret", customerKey()), FullContents.CUSTOMER_ENCRYPTED);
            assertBody(s3.get("/full/locked"), FullContents.LOCKED);
            assertBody(s3.get("/full/after-rotation"), FullContents.AFTER_ROTATION);
            assertBody(s3.get("/kept/small"), "still in the database");
        }

        private JsonNode largeBlob() {
            return network.admin("/blobs/" + blobsOf("large").getFirst());
        }

        private List<Long> blobsOf(String key) {
            return network.admin("/buckets/full/object?key=" + key)
                    .get("blobs")
                    .valueStream()
                    .map(JsonNode::longValue)
                    .toList();
        }

        private long nativeNumber(String path, String field) {
            return StoredFolder.json(network.nativeApi(path)).get(field).longValue();
        }

        private long secretsUnderRetiredKeys() {
            return network.admin("/upkeep").get("secrets_under_retired_keys").longValue();
        }

        private String address(String provider) {
            return KeyFile.read(network.keyFile(provider)).address().toString();
        }
    }

    private static void assertEveryHolderPassedAndWasPaid(JsonNode epoch) {
        assertThat(epoch.get("slashes")).isEmpty();
        assertThat(epoch.get("scores")).hasSize(Slot.COUNT).allSatisfy(score -> {
            assertThat(score.get("challenges").intValue()).isPositive();
            assertThat(score.get("score").doubleValue()).isEqualTo(1);
            assertThat(score.get("reward").longValue()).isPositive();
        });
    }

    private static void assertBody(RawS3.Response response, String expected) {
        assertThat(response.outcome()).isIn("200", "206");
        Data.assertSame(response.body().getBytes(ISO_8859_1), expected.getBytes(ISO_8859_1));
    }
}
