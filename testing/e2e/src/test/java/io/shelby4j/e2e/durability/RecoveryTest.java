package io.shelby4j.e2e.durability;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.cli.Shelby4j;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.gateway.objectstore.recovery.Restorer;
import io.shelby4j.gateway.objectstore.verification.Verifier;
import io.shelby4j.host.Database;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.TestJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Tests the recovery log, {@code shelby4j recover} and {@code shelby4j verify}. Tests that leave the network damaged
 * run last.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RecoveryTest {
    private static final String LARGE = Data.text(noise(MIB));
    private static final int LAST = Integer.MAX_VALUE;
    private static TestNetwork network;
    private static RecoveryDrill drill;

    private final RawS3 s3 = network.raw();
    private final String bucket = "/" + network.newBucket();

    private record ProcessResult(int status, JsonNode json) {}

    @BeforeAll
    static void start() {
        Map<String, Object> settings = new HashMap<>(TestNetwork.WITH_LOG);
        settings.put("shelby.gateway.log.snapshot-rows", 4000);
        settings.put("shelby.gateway.term", "180d");
        network = TestNetwork.start(16, settings);
        drill = new RecoveryDrill(network);
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
        drill.close();
    }

    @Test
    void everyTableIsKeptInTheLogOrKnownNotToNeedIt() {
        List<String> logged = network.sql()
                .list(
                        "SELECT relname::text FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid WHERE tgname = 'log_change'",
                        row -> row.text("relname"));

        assertThat(RecoveryDrill.tables(network.sql()))
                .as("a new table needs CALL keep_in_log in its migration, or a reason in RecoveryDrill.EXEMPT")
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(logged.stream(), RecoveryDrill.EXEMPT.keySet().stream())
                                .toList());
    }

    @Test
    @Order(1)
    void everythingComesBackFromTheKeysAloneAfterTheWholeDatabaseIsDropped() throws Exception {
        Credentials alice = network.newUser("alice", "{\"quota\": {\"max_objects\": 5}}");
        network.admin("POST", "/tokens/watcher", "{}");
        network.raw(alice).put("/alices", "");
        network.raw(alice).put("/alices/packed", "in a pack");
        network.run("pack", "log");
        s3.put(bucket + "?versioning", "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>");
        String first = s3.put(bucket + "/k", LARGE).header("x-amz-version-id");
        s3.put(bucket + "/copy", "", "x-amz-copy-source", bucket + "/k");
        s3.send("DELETE", bucket + "/k", "");
        s3.put(bucket + "/%00%C3%A9", "not yet packed", "x-amz-meta-colour", "green");
        s3.put(bucket + "/empty", "");
        String upload = bucket + "/big?uploadId="
                + s3.send("POST", bucket + "/big?uploads", "").all("UploadId").getFirst();
        String etag = s3.put(upload + "&partNumber=1", LARGE).header("etag");
        network.run("log");
        List<String> rows = drill.actual();

        network.sql().update("DROP SCHEMA gateway, catalog, channels, audits CASCADE");
        network.restart();
        assertRefusedAndHarmless();
        ProcessResult recovered = command("recover");

        assertThat(recovered.status()).isZero();
        assertThat(recovered.json().get("objects").asInt()).isEqualTo(5);
        assertThat(drill.actual()).isEqualTo(rows);
        assertThat(network.raw(alice).get("/alices/packed").body()).isEqualTo("in a pack");
        assertThat(s3.get(bucket + "/%00%C3%A9").body()).isEqualTo("not yet packed");
        assertThat(s3.get(bucket + "/empty").outcome()).isEqualTo("200");
        assertThat(s3.get(bucket + "/k").outcome()).isEqualTo("404 NoSuchKey");
        s3.send(
                "POST",
                upload,
                "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>" + etag
                        + "</ETag></Part></CompleteMultipartUpload>");
        assertThat(s3.put("/" + network.newBucket() + "/new", "after").outcome())
                .isEqualTo("200");
        network.collectGarbage();
        Stream.of("/k?versionId=" + first, "/copy", "/big").forEach(this::assertLarge);
        assertRecoverable();
    }

    @Test
    void anOlderDatabaseHarmsNothingUntilItIsReplaced() throws IOException {
        s3.put(bucket + "/deleted-since", "x");
        network.run("log");
        // The backup is taken during this upload, so no extent in it refers to the upload's blob.
        try (RawS3.Connection connection = s3.connect()) {
            connection.write(s3.head("PUT", bucket + "/k", MIB, "expect", "100-continue"));
            connection.read(true);
            backUp();
            connection.write(LARGE);
            assertThat(connection.read(false).outcome()).isEqualTo("200");
        }
        s3.send("DELETE", bucket + "/deleted-since", "");
        network.collectGarbage();
        network.run("log");
        List<String> rows = drill.actual();

        restoreBackup();
        network.restartGateway();
        assertRefusedAndHarmless();
        assertThat(s3.get(bucket + "/deleted-since").body()).isEqualTo("x");
        try (ServiceHost tools = network.tools()) {
            Restorer restorer = tools.bean(Restorer.class);
            assertThatThrownBy(() -> restorer.recover(false, Duration.ofMinutes(1)))
                    .hasMessageContaining("--replace");
            restorer.recover(true, Duration.ofMinutes(1));
            assertThatThrownBy(() -> restorer.recover(true, Duration.ofMinutes(1)))
                    .hasMessageContaining("nothing to recover");
        }

        assertThat(drill.actual()).isEqualTo(rows);
        assertLarge("/k");
    }

    @Test
    void anOperatorCanKeepTheOlderDatabase() {
        s3.put(bucket + "/k", "old");
        network.run("log");
        backUp();
        s3.put(bucket + "/k", "new");
        network.run("log");
        restoreBackup();
        assertThatThrownBy(() -> network.run("log")).hasMessageContaining("older than the log");

        network.restorer().keepDatabase(Duration.ofMinutes(1));

        assertThat(s3.get(bucket + "/k").body()).isEqualTo("old");
        assertRecoverable();
    }

    @Test
    void aTransactionThatCommitsLateIsInTheNextBatchOfAnyGatewayAndSnapshotsSpanBatches() {
        EmbeddedNode replica = network.addGateway();
        network.sql().update("INSERT INTO gateway.sponsorships SELECT n, 0 FROM generate_series(1, 10000) n");
        List<Long> bases = new ArrayList<>();
        for (int round = 1; round <= 8; round++) {
            int number = round;
            replica.host().bean(Database.class).inTransaction(early -> {
                early.update("UPDATE sponsorships SET remaining_nanos = $1 WHERE blob_id % 1000 = $1", number);
                early.update("DELETE FROM sponsorships WHERE blob_id % 1000 = 500 + $1", number);
                s3.put(bucket + "/" + number % 3, "round " + number);
                (number % 2 == 0 ? replica : network.node(TestNetwork.GATEWAY))
                        .host()
                        .workers()
                        .runOnce("log");
                network.run("collect");
                assertThat(drill.recovered()).isEqualTo(drill.actual());
            });
            bases.add(number("SELECT through - base AS n FROM gateway.log_state"));
        }
        replica.stop();

        assertThat(bases).as("batches since the base").anyMatch(batches -> batches >= 3);
        assertThat(drill.recovered())
                .as("a gateway that stops writes a last batch")
                .isEqualTo(drill.actual());
        network.sql().update("DELETE FROM gateway.sponsorships");
        drill.catchUp();
        assertRecoverable();
    }

    @Test
    void aDeadBlobWaitsForTheLogAndAnIdleGatewayWritesNothing() {
        s3.put(bucket + "/k", LARGE);
        assertRecoverable();
        List<Path> files = Disks.files(network.volumes());
        s3.send("DELETE", bucket + "/k", "");
        network.sql().update("UPDATE gateway.log_changes SET at = at - interval '2 minutes'");
        network.run("collect", "measure-log");
        network.runOnProviders("sweep-recent");

        assertThat(files).allMatch(Files::exists);
        assertThat(network.admin("GET", "/upkeep", "").at("/log/state").asString())
                .isEqualTo("behind");
        assertThat(network.admin("GET", "/upkeep", "").get("alarm").asString()).startsWith("The recovery log is");
        assertThat(gauge("shelby.log.behind.seconds")).isGreaterThanOrEqualTo(120);

        assertRecoverable();
        assertThat(Disks.files(network.volumes())).hasSize(files.size() - 16);
        long blobsEver = number("SELECT count(*) AS n FROM catalog.blob");
        network.collectGarbage();
        assertThat(number("SELECT count(*) AS n FROM catalog.blob")).isEqualTo(blobsEver);
        assertThat(network.admin("GET", "/upkeep", "").at("/log/state").asString())
                .isEqualTo("current");
    }

    @Test
    void aLogThatLosesABlobStartsAfresh() {
        assertRecoverable();
        deleteOnChain("SELECT name FROM gateway.log_blobs");

        assertRecoverable();
    }

    @Test
    void onceNothingIsUnderARetiredKeyTheNewOneAloneRecoversEverything() throws IOException {
        s3.put(bucket + "/large", LARGE);
        s3.put(bucket + "/small", "unpacked");
        network.run("log");
        Path keyFile = network.folder().keyFile("master");
        String fresh = MasterKeys.newLine();
        Files.writeString(keyFile, fresh + Files.readString(keyFile));
        network.restartGateway();
        s3.put(bucket + "/later", "x");
        network.run("log", "reseal");
        assertThat(retiredSecrets())
                .as("the log still has rows that the old key encrypted")
                .isOne();
        network.run("log");
        assertThat(retiredSecrets()).isZero();

        Files.writeString(keyFile, fresh);
        network.sql().update("DROP SCHEMA gateway CASCADE");
        network.restartGateway();
        network.restorer().recover(true, Duration.ofMinutes(1));

        assertLarge("/large");
        assertThat(s3.get(bucket + "/small").body()).isEqualTo("unpacked");
    }

    @Test
    @Order(LAST - 1)
    void verifyNamesEachObjectThatCannotBeRead() throws Exception {
        network.closeBlobs();
        for (String key : List.of("fine", "deleted", "lost")) {
            s3.put(bucket + "/" + key, LARGE + key);
            network.closeBlobs();
        }
        s3.put(bucket + "/lost-copy", "", "x-amz-copy-source", bucket + "/lost");
        s3.put(bucket + "/no-extent", "1".repeat(77));
        s3.put(bucket + "/rotten-row", "2".repeat(78));
        assertThat(problems(true)).isEmpty();

        for (int slot = 0; slot < 7; slot++) {
            Files.delete(Disks.slotOfNewestBlob(network.volumes(), slot));
        }
        deleteOnChain("SELECT blob AS name FROM gateway.extents WHERE length = " + (LARGE + "deleted").length());
        network.sql().update("DELETE FROM gateway.extents WHERE length = 77");
        network.sql().update("UPDATE gateway.extents SET sealed_bytes = sealed_bytes || '!' WHERE length = 78");
        ProcessResult verified = command("verify");

        assertThat(verified.status()).isOne();
        assertThat(verified.json().get("problems").valueStream())
                .map(problem -> Stream.of("bucket", "key", "fault")
                        .map(field -> problem.get(field).asString())
                        .collect(Collectors.joining(" ", "/", "")))
                .containsExactly(
                        bucket + " deleted missing",
                        bucket + " lost unreadable",
                        bucket + " lost-copy unreadable",
                        bucket + " no-extent missing",
                        bucket + " rotten-row unreadable");
        assertThat(problems(false)).map(Verifier.Problem::key).containsExactly("deleted", "no-extent", "rotten-row");
    }

    @Test
    @Order(LAST)
    void theLogIsRenewedWithTheDataAndVerifyReportsWhatIsNot() {
        s3.put(bucket + "/k", LARGE);
        assertRecoverable();
        List<String> rows = drill.actual();
        for (int i = 0; i < 2; i++) {
            network.clock().advance(Duration.ofDays(100));
            network.run("renew");
            network.runOnProviders("expire");
        }
        assertThat(drill.recovered()).hasSameSizeAs(rows);

        network.clock().advance(Duration.ofDays(200));
        assertThat(problems(false))
                .anyMatch(problem -> bucket.equals("/" + problem.bucket()) && problem.fault() == Verifier.Fault.UNPAID);
    }

    private void assertRefusedAndHarmless() {
        network.awaitCatalog();
        String ledger = "SELECT count(*) + count(ended_version) AS n FROM catalog.blob";
        long before = number(ledger);

        assertThatThrownBy(() -> network.run("log")).hasMessageContaining("shelby4j recover");
        network.run("pack", "rewrite", "lifecycle", "collect", "collect", "measure-log");
        network.awaitCatalog();

        assertThat(number(ledger)).as("blobs written or ended").isEqualTo(before);
        assertThat(s3.put(bucket + "/more", "x").outcome()).isEqualTo("503 ServiceUnavailable");
        JsonNode upkeep = network.admin("GET", "/upkeep", "");
        assertThat(upkeep.at("/log/state").asString()).isEqualTo("refused");
        assertThat(upkeep.get("alarm").asString()).contains("shelby4j recover");
        assertThat(gauge("shelby.log.refused")).isOne();
    }

    /** Runs the log and the collector until they are idle, and checks that a recovery gives the same rows. */
    private static void assertRecoverable() {
        network.collectGarbage();
        network.collectGarbage();
        assertThat(drill.recovered()).isEqualTo(drill.actual());
    }

    private void assertLarge(String path) {
        assertThat(s3.get(bucket + path).body().equals(LARGE)).as(path).isTrue();
    }

    private static void backUp() {
        network.sql().update("CREATE SCHEMA backup");
        RecoveryDrill.tables(network.sql())
                .forEach(table ->
                        network.sql().update("CREATE TABLE backup.%1$s AS TABLE gateway.%1$s".formatted(table)));
    }

    /** Restores the rows without firing triggers, as pg_restore does. */
    private static void restoreBackup() {
        String statements = RecoveryDrill.tables(network.sql()).stream()
                .map(table ->
                        "DELETE FROM gateway.%1$s; INSERT INTO gateway.%1$s OVERRIDING SYSTEM VALUE TABLE backup.%1$s;"
                                .formatted(table))
                .collect(Collectors.joining());
        network.sql().update("DO $$ BEGIN SET LOCAL session_replication_role = replica; " + statements + " END $$");
        network.sql().update("DROP SCHEMA backup CASCADE");
    }

    private static void deleteOnChain(String names) {
        network.sql()
                .list(names, row -> row.uuid("name"))
                .forEach(name -> network.contract()
                        .as(KeyFile.read(network.folder().keyFile("gateway")))
                        .deleteBlob(name.toString())
                        .block());
    }

    private static List<Verifier.Problem> problems(boolean read) {
        List<Verifier.Problem> problems = new ArrayList<>();
        try (ServiceHost tools = network.tools()) {
            tools.bean(Verifier.class).verify(read, problems::add);
        }
        return problems;
    }

    private static ProcessResult command(String name) throws IOException, InterruptedException {
        Process process = TestJvm.process(List.of(
                        Shelby4j.class.getName(),
                        name,
                        "--data",
                        network.folder().env().getParent().toString(),
                        "--json"))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        JsonNode json = JsonMapper.shared().readTree(process.getInputStream().readAllBytes());
        return new ProcessResult(process.waitFor(), json);
    }

    private static long retiredSecrets() {
        return network.admin("GET", "/upkeep", "")
                .get("secrets_under_retired_keys")
                .asLong();
    }

    private static double gauge(String name) {
        return network.node(TestNetwork.GATEWAY)
                .host()
                .bean(MeterRegistry.class)
                .get(name)
                .gauge()
                .value();
    }

    private static long number(String query) {
        return network.sql().first(query, row -> row.number("n")).orElseThrow();
    }
}
